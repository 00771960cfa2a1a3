"""NumPy's .npy and .npz files, never unpickled. Our own archives add a JSON header."""

import contextlib
import functools
import json
import math
import struct
import zipfile
from collections.abc import Collection, Iterator, Mapping
from typing import IO, Any

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Arrays, chunks_of, require
from rm_openspiel.errors import GameError
from rm_openspiel.files.versions import require_stamp, stamp
from rm_openspiel.files.writing_safely import PathLike, replacing
from rm_openspiel.limits import MAX_DENSE_BYTES, usable_memory

HEADER = "rm_openspiel"
_BLOCK = 2**24  # bytes
_ZIP64_HEADER, _PADDING_FIELD = 50, 0xD935  # its bytes, less the name; the field that zipalign uses


@contextlib.contextmanager
def undamaged() -> Iterator[None]:
    """Raises whatever goes wrong in taking a file apart as a `GameError`."""
    try:
        yield
    except (GameError, MemoryError):
        raise
    except Exception as error:  # NumPy, zipfile and zlib raise a dozen types between them.
        raise GameError(
            f"The file is truncated, damaged or of another kind ({type(error).__name__}: {error})."
        ) from error


def read_npy(path: PathLike) -> Any:
    with open(path, "rb") as file, undamaged():
        return _read_array(file)


def read_npz(path: PathLike, mapped: Collection[str] = ()) -> Arrays:
    """The `mapped` vectors stay on disk until they are read, so they need not fit in memory."""
    with open(path, "rb") as file, undamaged():
        arrays, total = {}, 0
        with zipfile.ZipFile(file) as archive:
            for member in archive.infolist():
                total += member.file_size - member.compress_size
                if total > 2 * MAX_DENSE_BYTES:
                    raise GameError("The file would unpack to more than twice the dense limit.")
                name = member.filename.removesuffix(".npy")
                with archive.open(member) as stream:
                    in_place = name in mapped and member.compress_type == zipfile.ZIP_STORED
                    arrays[name] = _map_vector(file, stream) if in_place else _read_array(stream)
        return arrays


def _map_vector(file: IO[bytes], member: IO[bytes]) -> Any:
    """`member` is read to its end, which tests its checksum and leaves `file` just after it."""
    (length,), dtype = _declared(member)
    size = sum(map(len, iter(functools.partial(member.read, _BLOCK), b"")))
    require(dtype.kind == "f" and size == length * dtype.itemsize > 0, "vector")
    return np.asarray(np.memmap(file, dtype, "c", file.tell() - size, length))


def _declared(file: IO[bytes]) -> tuple[tuple[int, ...], Any]:
    major, _ = np.lib.format.read_magic(file)
    shape, _, dtype = getattr(np.lib.format, f"read_array_header_{min(major, 2)}_0")(file)
    return shape, dtype


def _read_array(file: IO[bytes]) -> Any:
    """Checks the declared size and type before anything is allocated."""
    shape, dtype = _declared(file)
    if dtype.hasobject:
        raise GameError("The file holds pickled Python objects, which are never loaded.")
    # A matrix will be made float64. A vector may be the state of the largest run that fits.
    limit = MAX_DENSE_BYTES if len(shape) > 1 else max(MAX_DENSE_BYTES, usable_memory())
    if math.prod(shape) * max(dtype.itemsize, 8 if len(shape) > 1 else 1) > limit:
        raise GameError(
            f"The file holds an array of shape {shape}, which is over the limit of "
            f"{limit / 2**30:.3g} GiB."
        )
    file.seek(0)
    array = np.lib.format.read_array(file, allow_pickle=False)
    file.read(1)  # A zip member's checksum is tested on reaching its end.
    return array


def matrix_among(arrays: Arrays) -> Any:
    """The matrix that `numpy.savez` or `scipy.sparse.save_npz` stored."""
    if {"format", "shape", "data"} <= arrays.keys():
        with undamaged():
            return sparse_from(arrays["format"].astype(str).item(), arrays)
    matrices = [name for name, array in arrays.items() if array.ndim == 2]
    if len(matrices) != 1:
        raise GameError(
            f"The file must hold exactly one 2-D array, but has {len(matrices)} among "
            f"{sorted(arrays)}. Save the row player's payoffs alone."
        )
    return arrays[matrices[0]]


def sparse_from(layout: str, arrays: Arrays) -> Any:
    """A sparse array with its indices checked, since compiled code will trust them."""
    data, shape = arrays["data"], tuple(arrays["shape"].tolist())
    if layout == "coo":
        where = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return scipy.sparse.coo_array((data, tuple(where)), shape)
    if layout == "dia":
        return scipy.sparse.dia_array((data, arrays["offsets"]), shape)
    build = {
        "csr": scipy.sparse.csr_array,
        "csc": scipy.sparse.csc_array,
        "bsr": scipy.sparse.bsr_array,
    }
    matrix = build[layout]((data, arrays["indices"], arrays["indptr"]), shape)
    matrix.check_format(full_check=True)
    return matrix


def write_archive(
    path: PathLike, kind: str, header: Mapping[str, Any], arrays: Arrays, compress: bool = False
) -> None:
    """As `numpy.savez` does. Its compression would take several times as long."""
    text = json.dumps({**stamp(kind), **header})
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with (
        replacing(path, binary=True) as file,
        zipfile.ZipFile(file, "w", method, compresslevel=1) as archive,
    ):
        for name, array in {HEADER: np.frombuffer(text.encode(), np.uint8), **arrays}.items():
            entry = f"{name}.npy" if compress else _aligned(f"{name}.npy", file.tell())
            with archive.open(entry, "w", force_zip64=True) as member:
                _write_array(member, array)


def _aligned(name: str, offset: int) -> zipfile.ZipInfo:
    """An entry whose data begin on a cache line, so that kernels can read them in place."""
    entry = zipfile.ZipInfo(name)
    padding = -(offset + _ZIP64_HEADER + len(name) + 4) % 64
    entry.extra = struct.pack("<HH", _PADDING_FIELD, padding) + bytes(padding)
    return entry


def _write_array(file: IO[bytes], array: Any) -> None:
    """A vector goes a chunk at a time, since it may be on a cluster."""
    if getattr(array, "ndim", 0) != 1:
        np.lib.format.write_array(file, np.asarray(array), allow_pickle=False)
        return
    facts = {"descr": array.dtype.str, "fortran_order": False, "shape": array.shape}
    np.lib.format.write_array_header_1_0(file, facts)
    for chunk in chunks_of(array):
        file.write(chunk.tobytes())


def header_of(arrays: Arrays, kind: str) -> dict[str, Any]:
    """The header of one of our archives, once its kind and version have been checked."""
    with undamaged():
        header = json.loads(arrays[HEADER].tobytes()) if HEADER in arrays else {}
    require_stamp(header, kind)
    return header
