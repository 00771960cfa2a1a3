"""Reads a text file in whatever encoding it was saved."""

import codecs
import os
import warnings

from rm_openspiel.errors import GameError, GameWarning
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.limits import MAX_TEXT_BYTES

# UTF-32's marks come first, because one of them starts like one of UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: PathLike, limit: int | None = MAX_TEXT_BYTES) -> str:
    """The file's text, with every kind of line end made a newline."""
    with open(path, "rb") as file:
        too_large = limit is not None and os.fstat(file.fileno()).st_size > limit
        data = b"" if too_large else file.read(-1 if limit is None else limit + 1)
    if limit is not None and (too_large or len(data) > limit):
        raise GameError(
            f"The file is larger than {limit // 2**20} MiB, the limit for a game in text. "
            "Save a large matrix as .npy."
        )
    text = _decoded(data)
    if "\0" in text:
        raise GameError("The file is not text. Export a spreadsheet as CSV first.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _wide_encoding(data[:4096])
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            raise GameError(f"The file is not text, or is damaged at byte {error.start}.") from None
    warnings.warn(
        "The file is not Unicode, so it was read as Windows-1252. Numbers are not affected; "
        "if labels look wrong, save it as UTF-8.",
        GameWarning,
        stacklevel=2,
    )
    return data.decode("cp1252", errors="replace")


def _wide_encoding(start: bytes) -> str | None:
    """Recognises UTF-16 and UTF-32 without a mark, by the zero bytes beside ASCII."""
    mostly_zero = tuple(2 * start[i::4].count(0) > len(start[i::4]) for i in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get(mostly_zero)  # type: ignore[arg-type]
