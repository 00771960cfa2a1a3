"""Best responses, for callers outside the kernels."""

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.trees import Tree, best_response, block_at


@kernel
def best_value(tree: Tree, utility: Floats) -> float:
    """The most that a player can earn from these utilities, which are overwritten."""
    return best_response(tree, utility)


@kernel
def play_best(tree: Tree, values: Floats, behaviour: Floats) -> None:
    """Plays the first best action of each set, by the values that `best_value` left."""
    for b in range(len(tree.blocks)):
        first, count, actions, _ = block_at(tree, b)
        for start in range(first, first + count):
            best = start
            for sequence in range(start, start + actions * count, count):
                behaviour[sequence] = 0.0
                best = sequence if values[sequence] > values[best] else best
            behaviour[best] = 1.0
    behaviour[tree.stop - 1] = 1.0
