"""Best responses, for callers outside the kernels."""

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.trees import Tree, best_response


@kernel
def best_value(tree: Tree, utility: Floats) -> float:
    """The most that a player can earn from these utilities, which are overwritten."""
    return best_response(tree, utility)
