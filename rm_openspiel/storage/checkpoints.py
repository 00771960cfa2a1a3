"""A run and its game as one file, from which the run continues bit for bit."""

from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Flags
from rm_openspiel.formats.archives import Arrays, header_of, read_npz, undamaged, write_archive
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.forms.iterate import Iterate
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.kernels.state import COUNTERS, State
from rm_openspiel.storage.forms import pack_form, require, unpack_form
from rm_openspiel.storage.legacy import upgraded_vectors
from rm_openspiel.storage.ordering import restored_vectors, stored_vectors

_VECTORS = State._fields[1:]
_RUN_ARRAYS = ("state_", "best", "in_play", "lift_")


class Schedule(NamedTuple):
    """Where `auto` stands in its plan."""

    attempts: int = 0  # at a finish
    last_attempt: int = 0  # its iteration
    next_look: int = 1  # the iteration at which outliers are next looked for
    next_focus: int = 50  # and that at which the sequences in play are
    saved: int = 0  # the work that iterating on those alone has saved, in whole iterations
    put_off: int = 0  # the iteration before which a finish would not be worth its cost


class Snapshot(NamedTuple):
    """All of a solver but its form."""

    algorithm: str  # its name in the catalogue
    subclass: str | None  # the name of a user's class
    form: str
    step_size: float | str | None
    settings: dict[str, Any]  # where the rule departs from its class's
    state: State
    best: Iterate | None
    reduced: bool = False  # `state` and `best` belong to the form's reduction
    schedule: Schedule = Schedule()
    in_play: Flags | None = None  # the sequences that `auto` is iterating on, if not all


def write_checkpoint(path: PathLike, form: SequenceForm, snapshot: Snapshot) -> None:
    (game, game_arrays), (header, arrays) = pack_form(form), pack_snapshot(form, snapshot)
    write_archive(path, "checkpoint", header | {"game": game}, game_arrays | arrays)


def read_checkpoint(path: PathLike) -> tuple[SequenceForm, Snapshot]:
    with reading(path):
        arrays = read_npz(path)
        header = header_of(arrays, "checkpoint")
        with undamaged():
            form = unpack_form(header["game"], arrays)
            return form, unpack_snapshot(form, header, arrays)


def pack_snapshot(form: SequenceForm, snapshot: Snapshot) -> tuple[dict[str, Any], Arrays]:
    state, best, schedule = snapshot.state, snapshot.best, snapshot.schedule
    arrays = {f"state_{name}": getattr(state, name) for name in _VECTORS}
    figures = best and best._asdict()
    if figures:
        arrays["best"] = figures.pop("behaviour")
    if snapshot.in_play is not None:
        arrays["in_play"] = snapshot.in_play
    header = {
        "algorithm": snapshot.algorithm,
        "class": snapshot.subclass,
        "form": snapshot.form,
        "step_size": snapshot.step_size,
        "settings": snapshot.settings,
        "counters": dict(zip(COUNTERS.names or (), state.counters.item(), strict=True)),
        "best": figures,
        "finish_attempts": (schedule.attempts, schedule.last_attempt),
        "next_look": schedule.next_look,
        "schedule": schedule[3:],
        "reduced": snapshot.reduced,
    }
    return header, stored_vectors(form, arrays, snapshot.reduced)


def unpack_snapshot(form: SequenceForm, header: dict[str, Any], arrays: Arrays) -> Snapshot:
    arrays = {name: array for name, array in arrays.items() if name.startswith(_RUN_ARRAYS)}
    reduced = bool(header.get("reduced"))
    if header["version"] < 3:
        arrays = upgraded_vectors(form, arrays, reduced)
    arrays, reduced = restored_vectors(form, arrays, reduced)

    def vector(name: str) -> Any:
        found = np.require(arrays[name], np.float64, ["C", "W"])
        require(found.shape == arrays["state_plan"].shape and np.isfinite(found).all(), name)
        return found

    counters = np.zeros(1, COUNTERS)
    for name in COUNTERS.names or ():
        counters[name] = header["counters"][name]
        require(counters[name] >= 0, name)
    attempts, last_attempt = map(int, header["finish_attempts"])
    looks = map(int, (header.get("next_look", 1), *header.get("schedule", ())))
    return Snapshot(
        algorithm=header["algorithm"],
        subclass=header.get("class"),
        form=header["form"],
        step_size=header["step_size"],
        settings=dict(header.get("settings", {})),
        state=State(counters, *(vector(f"state_{name}") for name in _VECTORS)),
        best=header["best"] and Iterate(vector("best"), **header["best"]),
        reduced=reduced,
        schedule=Schedule(attempts, last_attempt, *looks),
        in_play=vector("in_play") > 0 if "in_play" in arrays else None,
    )
