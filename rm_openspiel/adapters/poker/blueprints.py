"""Recognises a poker game, and builds its parts."""

import functools

import numpy as np
import pyspiel

from rm_openspiel.adapters.factored import BuildProgress, Parts, Size
from rm_openspiel.adapters.poker.betting import End, Node, betting_tree
from rm_openspiel.adapters.poker.holdem import holdem_table
from rm_openspiel.adapters.poker.index import PokerIndex
from rm_openspiel.adapters.poker.layout import Layout
from rm_openspiel.adapters.poker.payoffs import Layouts, poker_operator, poker_scale, work_of
from rm_openspiel.adapters.poker.size import size_of
from rm_openspiel.adapters.poker.streets import Street, streets_of
from rm_openspiel.adapters.poker.suits import merged_streets, sources_of, swaps_of
from rm_openspiel.adapters.poker.table import Table
from rm_openspiel.adapters.poker.universal import universal_table
from rm_openspiel.forms.factored import Merged
from rm_openspiel.forms.reductions.merging import Lift
from rm_openspiel.games.poker import HoldemGame
from rm_openspiel.games.spiel_errors import explained

# The product subtracts the pairs of hands that clash from all pairs. If less than this share
# of the weight is left, rounding would swamp it.
_LEAST_DEALABLE = 1e-4


class PokerBlueprint:
    def __init__(self, table: Table) -> None:
        self._table = table

    @property
    def pot(self) -> float:
        """The chips in the middle at the start."""
        return self._table.pot

    @functools.cached_property
    def size(self) -> Size:
        with explained("play this poker game"):
            return size_of(self._table)

    @property
    def advice(self) -> str:
        if isinstance(self._table.game, HoldemGame):
            return "Give more board cards, fewer bet sizes, a shorter stack or narrower ranges."
        given = self._table.game.get_parameters()
        if given["betting"] == "limit":
            betting = "lower maxRaises"
        elif given["bettingAbstraction"] in ("fullgame", "fchpa"):
            betting = "shorten the stack, set bettingAbstraction=fcpa"
        else:
            betting = "shorten the stack"
        return f"Start later with boardCards, {betting}, or lower numRanks, numSuits or numRounds."

    @property
    def notes(self) -> list[str]:
        return list(self._table.notes)

    def build(self, progress: BuildProgress) -> Parts:
        table = self._table
        with explained("play this poker game"):
            nodes, ends = betting_tree(table)
        progress(0.1)
        streets = streets_of(table)
        progress(0.3)
        layouts = _layouts(nodes, streets)
        trees = layouts[0].tree(), layouts[1].tree()
        progress(0.8)
        scale = poker_scale(ends)
        operator = poker_operator(table, ends, layouts, scale)
        progress(1.0)
        index = PokerIndex(table, nodes, streets, layouts)
        merge = None if any(len(t.ties) for t in trees) else functools.partial(_merged, index, ends)
        return Parts(trees, operator, index, scale, work_of(operator), table.pot, merge)


def _layouts(nodes: list[Node], streets: list[Street]) -> Layouts:
    first = Layout(nodes, streets, 0, start=0)
    return first, Layout(nodes, streets, 1, start=first.empty + 1)


def _merged(index: PokerIndex, ends: list[End]) -> Merged | None:
    if len(swaps := swaps_of(index.table)) == 1:
        return None
    streets, kinds = merged_streets(index.streets, swaps)
    layouts = _layouts(index.nodes, streets)
    operator = poker_operator(index.table, ends, layouts, poker_scale(ends))
    sources = np.concatenate(
        list(map(sources_of, index.layouts, layouts, zip(*kinds, strict=True)))
    )
    trees = layouts[0].tree(), layouts[1].tree()
    return Merged(trees, operator, work_of(operator), Lift.copying(sources))


def blueprint(game: pyspiel.Game) -> PokerBlueprint | None:
    """The blueprint of a poker game; None for any game that is not covered exactly."""
    table = None
    if type(game) is HoldemGame:  # A subclass may change the rules.
        table = holdem_table(game)
    elif type(game) is pyspiel.Game and game.get_type().short_name == "universal_poker":
        table = universal_table(game)
    if table is None or table.pairs[1] < _LEAST_DEALABLE * table.weights.sum(axis=1).prod():
        return None
    return PokerBlueprint(table)
