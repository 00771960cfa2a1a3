"""Brings files and pickles up to date that commit fdb6e7d, or an earlier one, wrote.

They hold vectors in the order of memory, for factored and for reduced games. That order is still
today's. Whoever changes it must keep the old one here, as the samples in `tests/data/v2` insist.
"""

import hashlib
import json
import zlib

from rm_openspiel.arrays import Arrays, Floats, Header, require
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.families import UNPACK, not_as_saved
from rm_openspiel.pickling import UPGRADES, Record

_SCHEDULE = ("attempts", "last_attempt", "next_look", "next_restriction", "saved", "put_off")


def old_form(header: Header, arrays: Arrays) -> SequenceForm:
    """Headers named no family, and a factored game's hash covered part of its layout."""
    if "factored" not in header:
        return UNPACK["matrix" if header["labels"] else "walked"](header, arrays)
    form = UNPACK["factored"](header | {"factored": None}, arrays)
    game = form.handle.original
    layout = [zlib.crc32(part.data) for t in form.treeplexes for part in (t.blocks, t.parents)]
    text = json.dumps([game.get_type().short_name, game.get_parameters(), layout], sort_keys=True)
    if hashlib.sha256(text.encode()).hexdigest() != header["factored"]:
        raise not_as_saved(form.handle)
    return form


def upgraded_vector(form: SequenceForm, vector: Floats) -> Floats:
    require(vector.shape == (sum(form.shape),), "length")
    return form.stored(vector)


def upgraded_run(form: SequenceForm, header: Header, arrays: Arrays) -> tuple[Header, Arrays]:
    vectors = {name: v for name, v in arrays.items() if name.startswith(("state_", "best"))}
    if "in_play" in arrays:
        vectors["support"] = arrays["in_play"]
    if header.get("reduced") and (reduction := form.reduction):
        require(all(v.shape == (sum(reduction.form.shape),) for v in vectors.values()), "length")
        vectors = reduction.stored(form, vectors)
    elif header["form"] == "sequence":
        vectors = {name: upgraded_vector(form, vector) for name, vector in vectors.items()}
    schedule = *header["finish_attempts"], header.get("next_look", 1), *header.get("schedule", ())
    added = {"schedule": dict(zip(_SCHEDULE, schedule, strict=False))}
    return {"class": None, "settings": {}} | header | added, vectors


def _upgraded_solver(record: Record) -> Record:
    header, arrays = upgraded_run(record["form"].sequence_form, record["header"], record["arrays"])
    return record | {"header": header, "arrays": arrays}


def _upgraded_play(record: Record) -> Record:
    form = record.get("sequence_form") or record["form"]
    upgraded = record | {"behaviour": upgraded_vector(form, record["behaviour"])}
    if record.get("form") == "sequence":  # A result's plans follow from its behaviour.
        upgraded["strategies"] = None
    return upgraded


UPGRADES.update(dict.fromkeys(("factored policy", "evaluation", "result"), _upgraded_play))
UPGRADES["solver"] = _upgraded_solver
