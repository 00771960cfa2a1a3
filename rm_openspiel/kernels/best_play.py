"""Best responses, for callers outside the kernels."""

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import kernel
from rm_openspiel.kernels.treeplexes import Treeplex, best_response, block_at


@kernel
def best_value(treeplex: Treeplex, utility: Floats) -> float:
    """The most that a player can earn from these utilities, which are overwritten."""
    return best_response(treeplex, utility)


@kernel
def play_best(treeplex: Treeplex, values: Floats, behaviour: Floats) -> None:
    """Plays the first best action of each set, by the values that `best_value` left."""
    for b in range(len(treeplex.blocks)):
        first, count, actions, _ = block_at(treeplex, b)
        for start in range(first, first + count):
            best = start
            for sequence in range(start, start + actions * count, count):
                behaviour[sequence] = 0.0
                best = sequence if values[sequence] > values[best] else best
            behaviour[best] = 1.0
    behaviour[treeplex.stop - 1] = 1.0
