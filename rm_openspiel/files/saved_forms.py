"""A sequence form as a JSON header and plain arrays, and back."""

import dataclasses

from rm_openspiel.arrays import Arrays, Header
from rm_openspiel.files.archives import write_archive
from rm_openspiel.files.legacy.version2 import old_form
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.forms.fixed import with_fixed
from rm_openspiel.forms.index import Fixed
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.families import UNPACK
from rm_openspiel.pickling import builds


def write_with_form(
    path: PathLike, kind: str, form: SequenceForm, header: Header, arrays: Arrays, **options: bool
) -> None:
    """Writes an archive that holds a form, and whatever else belongs to its kind."""
    game, game_arrays = form.pack()
    write_archive(path, kind, header | {"game": game}, game_arrays | arrays, **options)


def unpack_form(header: Header, arrays: Arrays) -> SequenceForm:
    """Raises `ValueError` or the like if the parts do not fit: kernels check no index."""
    unpack = UNPACK[header["family"]] if "family" in header else old_form
    fixed = [Fixed(*decision) for decision in header.get("fixed", ())]
    return with_fixed(unpack(header, arrays), fixed)


@builds("sequence form")
def _unpickled(header: Header, arrays: Arrays, walk_seconds: float) -> SequenceForm:
    return dataclasses.replace(unpack_form(header, arrays), walk_seconds=walk_seconds)
