"""A policy as one number per sequence, beside the form that gives those their meaning."""

from pathlib import Path
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.formats.archives import header_of, read_npz, undamaged, write_archive
from rm_openspiel.formats.files import PathLike
from rm_openspiel.forms.layout import behaviour_of
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.storage.forms import pack_form, require, unpack_form
from rm_openspiel.storage.legacy import upgraded_vector


def is_compact(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".npz"


def write_compact(path: PathLike, form: SequenceForm, behaviour: Floats, **facts: Any) -> None:
    game, arrays = pack_form(form)
    arrays["behaviour"] = form.stored(behaviour)
    write_archive(path, "compact policy", facts | {"game": game}, arrays, compress=True)


def read_compact(path: PathLike, likely: SequenceForm | None) -> tuple[SequenceForm, Floats]:
    """The form is not built again if it is the `likely` one."""
    arrays = read_npz(path)
    header = header_of(arrays, "compact policy")
    with undamaged():
        at_hand = (
            likely and likely.factored and header["game"].get("factored") == likely.fingerprint
        )
        form = likely if likely and at_hand else unpack_form(header["game"], arrays)
        behaviour = np.require(arrays["behaviour"], np.float64, ["C", "W"])
        if header["version"] < 2:
            behaviour = upgraded_vector(form, behaviour)
        behaviour = form.restored(behaviour)
        require(behaviour.shape == (sum(form.shape),) and behaviour.min() >= 0, "probabilities")
        require(np.abs(behaviour_of(form.trees, behaviour) - behaviour).max() < 1e-6, "sums")
    return form, behaviour
