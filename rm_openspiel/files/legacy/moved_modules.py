"""Makes up, on demand, the modules that old pickles name and that have since moved."""

import importlib
import sys
from importlib.machinery import ModuleSpec

TYPE_CHECKING = False  # This module loads with the package, and `typing` is slow to import.
if TYPE_CHECKING:
    from types import ModuleType

_PACKAGES = ("adapters", "evaluation", "inputs", "scoring", "solvers")
_MODULES = ("kernels.trees", "kernels.matching", "kernels.stepped", "games.poker.endgames")


class _MovedModules:
    """A finder and loader for Python's import system."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        if package != "rm_openspiel" or not (rest.split(".")[0] in _PACKAGES or rest in _MODULES):
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: "ModuleType") -> None:
        importlib.import_module("rm_openspiel.api")  # It defines every kind of pickle.
        vars(module)["__getattr__"] = importlib.import_module(f"{__package__}.version1").successor


def install() -> None:
    sys.meta_path.append(_MovedModules())
