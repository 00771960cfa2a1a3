"""A run and its game as one file, from which the run continues bit for bit."""

from rm_openspiel.arrays import Arrays, Header
from rm_openspiel.files.archives import header_of, read_npz, undamaged
from rm_openspiel.files.legacy.version2 import upgraded_run
from rm_openspiel.files.saved_forms import unpack_form, write_with_form
from rm_openspiel.files.writing_safely import PathLike, reading
from rm_openspiel.forms.sequence_form import SequenceForm


def write_checkpoint(path: PathLike, form: SequenceForm, header: Header, arrays: Arrays) -> None:
    write_with_form(path, "checkpoint", form, header, arrays)


def read_checkpoint(path: PathLike) -> tuple[SequenceForm, Header, Arrays]:
    with reading(path):
        arrays = read_npz(path, mapped=("play", "regrets", "average"))
        header = header_of(arrays, "checkpoint")
        with undamaged():
            form = unpack_form(header["game"], arrays)
            if header["version"] < 3:
                header, arrays = upgraded_run(form, header, arrays)
    return form, header, arrays
