"""The one walk over a game's histories."""

import itertools
import math
from collections.abc import Callable

import pyspiel

from rm_openspiel.adapters.walk.record import Walk, inconsistent_actions
from rm_openspiel.adapters.walk.size import chance_outcomes, dead_end, too_big
from rm_openspiel.executors import map_forked
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.games.spiel_errors import explained

_TERMINAL = int(pyspiel.PlayerId.TERMINAL)
_CHANCE = int(pyspiel.PlayerId.CHANCE)
_REPORT_EVERY = 20_000
_FRONTIER = 1024  # subtrees, so that they can be shared out evenly

# A state, its player, each player's latest sequence, and the probability that chance gives it.
Node = tuple[pyspiel.State, int, int, int, float]


def walk_game(
    handle: GameHandle,
    max_histories: int,
    workers: int,
    pruned: bool,
    report: Callable[[int], None],
) -> Walk:
    """Visits every history once. The record is the same for any number of `workers`.

    The top of the tree is walked breadth first, and the subtrees below it depth first.
    `report` hears now and then how many histories have been found. If `pruned`, chance
    outcomes of probability 0 are passed over.
    """

    def check(walk: Walk) -> None:
        if walk.histories > max_histories:
            raise too_big(handle, f"more than {max_histories:,}", max_histories)

    def descend(walk: Walk, roots: list[Node], report: Callable[[int], None]) -> Walk:
        stack = roots[::-1]
        with explained(f"play {handle.name}"):
            while stack:
                _expand(handle, pruned, walk, stack, stack, walk.histories + _REPORT_EVERY)
                check(walk)
                report(walk.histories)
        return walk

    walk, root = Walk(), handle.game.new_initial_state()
    walk.histories = 1
    frontier: list[Node] = [(root, root.current_player(), 0, 0, 1.0)]
    while 0 < len(frontier) < _FRONTIER:
        level, frontier = frontier[::-1], []
        _expand(handle, pruned, walk, level, frontier, math.inf)
        check(walk)

    # This process takes the first share of the subtrees, and a worker each of the others.
    cuts = [len(frontier) * share // workers for share in range(workers + 1)]
    mine, *others = (frontier[start:stop] for start, stop in itertools.pairwise(cuts))
    top = walk.branch()

    def walk_share(share: int) -> Walk:
        return descend(top.branch(), others[share], lambda _: None)

    with map_forked(walk_share, range(len(others)), len(others) if frontier else 0) as branches:
        descend(walk, mine, report)
        for branch in branches:
            walk.absorb(branch)
            check(walk)
    report(walk.histories)
    return walk


def _expand(
    handle: GameHandle,
    pruned: bool,
    walk: Walk,
    nodes: list[Node],
    children: list[Node],
    until: float,
) -> None:
    """Pops `nodes` onto `children` until they run out or `until` histories have been found.

    Nearly all the time goes on calls into pyspiel, so this makes as few as it can, through
    names that are looked up once.
    """
    kind = type(nodes[0][0])
    key_of = handle.key if handle.keyed_by_history else kind.information_state_string
    child_of, apply, player_of = kind.child, kind.apply_action, kind.current_player
    actions_of, returns_of = kind.legal_actions, kind.returns
    pop, push, histories = nodes.pop, children.append, walk.histories
    found = walk.decisions[0].found, walk.decisions[1].found
    leaves: list[float] = []  # Lists are quicker to add to than the walk's typed buffers.
    returns: list[float] = []

    while nodes and histories < until:
        state, player, row, column, reach = pop()
        chance = reach
        if player != _CHANCE and player != _TERMINAL and (actions := actions_of(state)):
            key = key_of(state, player), column if player else row
            if (known := found[player].get(key)) is None:
                sequence = walk.decisions[player].add(*key, actions, state.history())
            elif known[1] == actions:
                sequence = known[0]
            else:
                raise inconsistent_actions(key[0])
        elif state.is_terminal():  # The root, or a game whose last player stays current.
            leaves += row, column, reach
            returns.extend(returns_of(state))
            continue
        elif player == _CHANCE:
            (actions, probabilities), sequence = chance_outcomes(state, pruned), 0
        else:
            raise dead_end(state)

        histories += len(actions)
        last = sequence + len(actions) - 1
        for action in actions:
            if sequence < last:
                child = child_of(state, action)
            else:  # The state is needed no more, which saves a copy.
                apply(child := state, action)
            if player == 0:
                row = sequence
            elif player == 1:
                column = sequence
            else:
                chance = reach * probabilities[sequence]
            sequence += 1
            if (next_player := player_of(child)) == _TERMINAL:
                leaves += row, column, chance
                returns.extend(returns_of(child))
            else:
                push((child, next_player, row, column, chance))
    walk.add_terminals(leaves[0::3], leaves[1::3], leaves[2::3], returns)
    walk.histories = histories
