"""Solves and scores OpenSpiel games by regret matching."""

# The public names are in `api.py`. They load on first use, so that a command can answer
# Ctrl-C before NumPy, Numba and OpenSpiel are imported.

from rm_openspiel.files.legacy import moved_modules

moved_modules.install()

TYPE_CHECKING = False  # Type checkers take it as true, and `typing` is slow to import.

if TYPE_CHECKING:
    from rm_openspiel.api import *  # noqa: F403
    from rm_openspiel.api import __all__ as __all__
else:

    def __getattr__(name: str) -> object:
        import importlib.util

        # `from rm_openspiel import limits` asks here first, perhaps while `api` is loading.
        if name.isidentifier() and importlib.util.find_spec(f"{__name__}.{name}"):
            return importlib.import_module(f"{__name__}.{name}")
        api = importlib.import_module(f"{__name__}.api")
        if name == "_restore":  # Every pickle names this, and `api` has taught it every kind.
            return importlib.import_module(f"{__name__}.pickling").restore
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(api, name))

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()} - {"TYPE_CHECKING"})
