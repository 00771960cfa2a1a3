"""A policy as one number per sequence, beside the form that gives those their meaning."""

from pathlib import Path
from typing import Any

import numpy as np

from rm_openspiel.arrays import require
from rm_openspiel.files.archives import header_of, read_npz, undamaged
from rm_openspiel.files.legacy.version2 import upgraded_vector
from rm_openspiel.files.saved_forms import unpack_form, write_with_form
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.sites import HERE
from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.policies.piecewise import restored_profile


def is_compact(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".npz"


def write_compact(path: PathLike, profile: Profile, **facts: Any) -> None:
    arrays = profile.stored()  # Weights hardly shrink, and there may be gigabytes of them.
    write_with_form(
        path, "compact policy", profile.form, facts, arrays, compress="weights" not in arrays
    )


def read_compact(path: PathLike, likely: SequenceForm | None) -> Profile:
    """The form is not built again if it is the `likely` one."""
    is_shared = likely and likely.pieces and likely.pieces.site is not HERE
    arrays = read_npz(path, mapped=["weights"] if is_shared else [])
    header = header_of(arrays, "compact policy")
    with undamaged():
        saved = header["game"].get("factored")
        at_hand = likely if likely and saved and saved == likely.fingerprint else None
        form = at_hand or unpack_form(header["game"], arrays)
        if "weights" in arrays:
            return restored_profile(form, arrays)
        behaviour = np.require(arrays["behaviour"], np.float64, ["C", "W"])
        if header["version"] < 2:
            behaviour = upgraded_vector(form, behaviour)
        behaviour = form.restored(behaviour)
        require(behaviour.shape == (sum(form.shape),) and behaviour.min() >= 0, "probabilities")
        require(np.abs(behaviour_of(form.treeplexes, behaviour) - behaviour).max() < 1e-6, "sums")
    return FlatProfile(form, behaviour)
