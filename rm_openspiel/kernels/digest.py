"""The source files that a kernel can be built from.

They are found by reading and not by importing, so every process finds the same ones.
"""

import os
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

# A module outside `kernels/` holds compiled code if it has one of these.
_MARKS = b"kernels.jit", b"@parallel_for", b"@upward", b"@downward", b"@everywhere"
_IMPORT = re.compile(rb"\n(?:from|import) rm_openspiel([\w.]*)(?: import (\([^)]*\)|.*))?")


def source_digest(package: Path) -> int:
    return zlib.crc32(b"".join(kernel_sources(package).values()))


def kernel_sources(package: Path) -> dict[str, bytes]:
    """By module: `kernels/`, other compiled code, and what they import: constants get built in."""
    texts = dict(_modules(str(package), ""))
    wanted = [
        module
        for module, text in texts.items()
        if module.startswith(".kernels.") or any(mark in text for mark in _MARKS)
    ]
    found = {}
    while wanted:
        if (module := wanted.pop()) in texts and module not in found:
            found[module] = texts[module]
            for origin, names in _IMPORT.findall(texts[module]):
                wanted.append(origin.decode())
                wanted += [(origin + b"." + name).decode() for name in re.findall(rb"\w+", names)]
    return dict(sorted(found.items()))


def _modules(folder: str, name: str) -> Iterator[tuple[str, bytes]]:
    """This runs at every start, so it does without `pathlib`, which takes several times as long."""
    for entry in os.scandir(folder) if os.path.isdir(folder) else ():
        stem = entry.name.removesuffix(".py")
        if not stem.isidentifier() or stem == "__pycache__":
            continue
        if stem == entry.name:
            yield from _modules(entry.path, f"{name}.{stem}")
        else:
            with open(entry.path, "rb", buffering=0) as file:
                yield name if stem == "__init__" else f"{name}.{stem}", file.read()
