"""The largest entry of a payoff matrix that is known only by its products."""

import numpy as np

from rm_openspiel.forms.form import Form
from rm_openspiel.forms.strategies import plan_of, uniform_behaviour
from rm_openspiel.kernels.direct_calls import DirectCalls
from rm_openspiel.kernels.single_passes import player_utilities

_WORK = 200_000_000  # multiply-adds for each player
_FEWEST_COLUMNS, _CLIMBS = 8, 3


def largest_payoff(form: Form) -> float:
    """max|A| in the kernels' units. In a large game it may fall short.

    Each player's payoffs are read against single sequences of the next player, while any others
    play uniformly. If those are too many, it reads a sample, and then the line that crosses the
    largest entry so far, a few times.
    """
    treeplexes, call = form.treeplexes, DirectCalls(form.problem)
    uniform = plan_of(treeplexes, uniform_behaviour(treeplexes))
    out = np.zeros_like(uniform)
    affordable = max(_FEWEST_COLUMNS, _WORK // (form.problem.work + len(uniform)))
    generator, best = np.random.default_rng(0), 0.0
    # In the order of files, so that the sample does not depend on the layout.
    order = form.stored(np.arange(len(uniform)))

    def peak(player: int, other: int, column: int) -> tuple[float, int]:
        plan, own = uniform.copy(), treeplexes[player]
        plan[treeplexes[other].start : treeplexes[other].stop], plan[column] = 0.0, 1.0
        call(player_utilities, player, plan, out)
        row = own.start + int(np.abs(out[own.start : own.stop]).argmax())
        return abs(float(out[row])), row

    for player in range(len(treeplexes)):
        other = (player + 1) % len(treeplexes)
        columns = order[(order >= treeplexes[other].start) & (order < treeplexes[other].stop)]
        sample = generator.choice(columns, min(affordable, len(columns)), replace=False)
        top, line = max(peak(player, other, column) for column in sample)
        for sides in [(other, player), (player, other)] * _CLIMBS:
            size, line = peak(*sides, line)
            top = max(top, size)
        best = max(best, top)
    return best
