"""Brings what commit fdb6e7d saved up to date.

It saved vectors in the order that they have in memory, for factored and for reduced games.
That order is still today's. Whoever changes it must keep the old one here, which the samples in
`tests/data/v2` enforce.
"""

import hashlib
import json
import zlib

from rm_openspiel.arrays import Floats
from rm_openspiel.formats.archives import Arrays
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import UPGRADES, Record
from rm_openspiel.storage.ordering import stored_vectors


def is_old_fingerprint(form: SequenceForm, fingerprint: str) -> bool:
    """A factored game's used to cover part of its layout."""
    game = form.handle.original
    layout = [zlib.crc32(part.data) for tree in form.trees for part in (tree.blocks, tree.parents)]
    text = json.dumps([game.get_type().short_name, game.get_parameters(), layout], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest() == fingerprint


def upgraded_vector(form: SequenceForm, vector: Floats) -> Floats:
    _require_length(vector, sum(form.shape))
    return form.stored(vector)


def upgraded_vectors(form: SequenceForm, vectors: Arrays, reduced: bool) -> Arrays:
    stored = stored_vectors(form, vectors, reduced)
    _require_length(vectors["state_plan"], len(stored["state_plan"]))
    return stored


def _require_length(vector: Floats, length: int) -> None:
    if vector.shape != (length,):
        raise ValueError("its arrays do not fit its game")


def _upgraded_record(record: Record) -> Record:
    form = record.get("sequence_form") or record["form"]
    upgraded = record | {"behaviour": upgraded_vector(form, record["behaviour"])}
    if record.get("form") == "sequence":  # A result's plans follow from its behaviour.
        upgraded["strategies"] = None
    return upgraded


UPGRADES.update(dict.fromkeys(("factored policy", "evaluation", "result"), _upgraded_record))
