"""Numba's cache of machine code, made harmless: whatever is wrong with it costs only a compile."""

import contextlib
import pickle
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core import caching, serialize, sigutils
from numba.core.runtime.nrt import rtsys

from rm_openspiel.kernels.notice import announce_compiling


def keep_on_disk(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Like `cache=True`, which offers no choice of cache."""
    with contextlib.suppress(RuntimeError, OSError):  # No cache directory is writable.
        dispatcher._cache = _ForgivingCache(function)  # noqa: SLF001  # Numba has no setter.


def is_missing(dispatcher: Any) -> bool:
    """Whether a kernel has never been compiled here, and could be cached."""
    if dispatcher.overloads or not (folder := dispatcher.stats.cache_path):
        return False
    return not any(Path(folder).glob(f"*.{dispatcher.py_func.__qualname__}-*.nbi"))


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would load without complaint, and then crash or miscalculate."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(data), data

    def rebuild(self, target_context: Any, payload: tuple[int, bytes]) -> Any:
        checksum, data = payload
        if zlib.crc32(data) != checksum:
            return None
        return super().rebuild(target_context, pickle.loads(data))


class _ForgivingCache(caching.FunctionCache):
    _impl_class = _Checksummed  # type: ignore[assignment]

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own method would import the whole compiler first, which is much of start-up.
        rtsys.initialize(target_context)  # Kernels that allocate link to it.
        try:
            compiled = self._load_overload(sig, target_context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            with contextlib.suppress(OSError):
                self.flush()  # Nothing can be saved until the index is readable again.
            return None
        # Processes that save two signatures at once may give both the same file.
        arguments, _ = sigutils.normalize_signature(sig)
        return compiled if compiled and compiled.signature.args == tuple(arguments) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:  # A full disk, or an index that is beyond repair.
            announce_compiling(cached=False)
