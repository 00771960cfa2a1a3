"""The treeplexes and payoffs that are left when some decisions are handed to chance."""

import dataclasses
from typing import NamedTuple

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Floats, Ints, starts_of
from rm_openspiel.forms.matrices import TreePayoffs
from rm_openspiel.forms.payoffs import Payoffs
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import arrange, blocks_of, problem_of
from rm_openspiel.kernels.fixed_product import AroundFixed
from rm_openspiel.kernels.problem import Problem
from rm_openspiel.kernels.treeplexes import Treeplex, Treeplexes


class FreeGame(NamedTuple):
    """The arrays have an entry for each sequence of the whole game."""

    treeplexes: Treeplexes
    payoffs: Payoffs
    given: Floats  # a fixed move's probability; NaN for a free one
    sources: Ints  # the latest free sequence, up to and with this one

    def lifted(self, behaviour: Floats) -> Floats:
        return np.where(np.isnan(self.given), behaviour[self.sources], self.given)


def free_game(whole: SequenceForm, given: Floats) -> FreeGame:
    sources, shares = np.zeros(len(given), np.int64), np.ones(len(given))
    treeplexes: Treeplexes = ()
    for treeplex in whole.treeplexes:
        start = treeplexes[-1].stop if treeplexes else 0
        treeplexes += (_free_treeplex(treeplex, start, given, sources, shares),)
    if (matrix := whole.payoffs.listed) is None:
        return FreeGame(treeplexes, _Around(whole.problem, sources, shares), given, sources)
    # Listed payoffs stay listed, so that the game can be reduced and finished.
    lift = scipy.sparse.csr_array((shares, sources, np.arange(len(shares) + 1)))
    first, second = (
        lift[
            old.start : old.start + size, new.start : new.stop
        ]  # A matrix game lists no empty one.
        for old, new, size in zip(whole.treeplexes, treeplexes, matrix.shape, strict=True)
    )
    folded = scipy.sparse.csr_array(first.T @ matrix @ second)
    folded.sum_duplicates()
    return FreeGame(treeplexes, TreePayoffs.of(folded, None), given, sources)


def _free_treeplex(
    whole: Treeplex, start: int, given: Floats, sources: Ints, shares: Floats
) -> Treeplex:
    """Fills in the player's `sources`, and the `shares`: the fixed probabilities on the way."""
    count, parents, widths = 0, [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for sequences, before in reversed(list(blocks_of(whole))):
        is_free = np.isnan(given[sequences[0]])
        sources[sequences] = sources[before]
        shares[sequences] = shares[before] * np.where(is_free, 1.0, given[sequences])
        free = sequences[:, is_free].T
        sources[free] = count + 1 + np.arange(free.size).reshape(free.shape)
        parents.append(sources[before[is_free]])
        widths.append(np.full(len(free), len(sequences)))
        count += free.size
    firsts = starts_of(all_widths := np.concatenate(widths))[:-1] + 1
    ties = sources[whole.ties[np.isnan(given[whole.ties[:, 0]])]]
    tied, leaders = firsts.searchsorted(ties, "right") - 1, np.arange(len(firsts))
    leaders[tied[:, 0]] = tied[:, 1]
    treeplex, places = arrange(
        start, np.concatenate(parents), all_widths, leaders if len(ties) else None
    )
    sources[whole.start : whole.stop] = places[sources[whole.start : whole.stop]]
    return treeplex


@dataclasses.dataclass(frozen=True, eq=False)
class _Around(Payoffs):
    """It offers no reduction, since the whole game's symmetries may be broken."""

    whole: Problem
    sources: Ints
    shares: Floats

    def problem(self, treeplexes: Treeplexes) -> Problem:
        whole, (plan, utility) = self.whole, np.zeros((2, len(self.shares)))
        operator = AroundFixed(
            whole.operator, whole.treeplexes, self.sources, self.shares, plan, utility
        )
        return problem_of(treeplexes, operator, whole.work + len(plan))
