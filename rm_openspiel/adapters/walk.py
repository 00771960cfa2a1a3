"""The one walk over a game's histories."""

import itertools
import math
from collections.abc import Callable

import pyspiel

from rm_openspiel.adapters.handle import GameHandle
from rm_openspiel.adapters.size import dead_end, too_big
from rm_openspiel.adapters.spiel_errors import explained
from rm_openspiel.adapters.walk_record import Walk, inconsistent_actions
from rm_openspiel.errors import GameError
from rm_openspiel.executors import map_forked

_TERMINAL = int(pyspiel.PlayerId.TERMINAL)
_CHANCE = int(pyspiel.PlayerId.CHANCE)
_REPORT_EVERY = 20_000
_FRONTIER = 1024  # subtrees, so that they can be shared out evenly
# Smaller shares would report progress sooner, but each finds common decisions again.
_HISTORIES_PER_SHARE = 500_000

# A state, its player, each player's latest sequence, and the probability that chance gives it.
Node = tuple[pyspiel.State, int, int, int, float]


def walk_game(
    handle: GameHandle,
    max_histories: int,
    estimate: float,
    workers: int,
    report: Callable[[int], None],
) -> Walk:
    """Visits every history once. The record is the same for any number of `workers`.

    The top of the tree is walked breadth first, and the subtrees below it depth first.
    `report` hears now and then how many histories have been found.
    """

    def check(walk: Walk) -> None:
        if walk.histories > max_histories:
            raise too_big(handle, f"more than {max_histories:,}", max_histories)

    def descend(walk: Walk, roots: list[Node], report: Callable[[int], None]) -> Walk:
        stack = roots[::-1]
        with explained(f"play {handle.name}"):
            while stack:
                _expand(handle, walk, stack, stack, walk.histories + _REPORT_EVERY)
                check(walk)
                report(walk.histories)
        return walk

    walk, root = Walk(), handle.game.new_initial_state()
    walk.histories = 1
    frontier: list[Node] = [(root, root.current_player(), 0, 0, 1.0)]
    while 0 < len(frontier) < _FRONTIER:
        level, frontier = frontier[::-1], []
        _expand(handle, walk, level, frontier, math.inf)
        check(walk)
    if workers < 2 or not frontier:
        return descend(walk, frontier, report)

    top = walk.branch()
    shares = workers * math.ceil(estimate / (workers * _HISTORIES_PER_SHARE))
    cuts = [len(frontier) * share // shares for share in range(shares + 1)]
    for branch in map_forked(
        lambda cut: descend(top.branch(), frontier[cut[0] : cut[1]], lambda _: None),
        list(itertools.pairwise(cuts)),
        workers,
    ):
        walk.absorb(branch)
        check(walk)
        report(walk.histories)
    return walk


def _expand(
    handle: GameHandle, walk: Walk, nodes: list[Node], children: list[Node], until: float
) -> None:
    """Pops `nodes` onto `children` until they run out or `until` histories have been found.

    Nearly all the time goes on calls into pyspiel, so this makes as few as it can, through
    names that are looked up once.
    """
    kind = type(nodes[0][0])
    key_of = handle.key if handle.keyed_by_history else kind.information_state_string
    child_of, apply, player_of = kind.child, kind.apply_action, kind.current_player
    actions_of, returns_of = kind.legal_actions, kind.returns
    add_row, add_column = walk.sequences[0].append, walk.sequences[1].append
    add_chance, add_returns = walk.chance.append, walk.returns.extend
    pop, push, histories = nodes.pop, children.append, walk.histories
    found = walk.decisions[0].found, walk.decisions[1].found

    while nodes and histories < until:
        state, player, row, column, reach = pop()
        actions = actions_of(state) if player >= 0 else None
        if actions:
            key, parent = key_of(state, player), column if player else row
            if (known := found[player].get((key, parent))) is None:
                sequence = walk.decisions[player].add(key, parent, actions, state.history())
            elif known[1] == actions:
                sequence = known[0]
            else:
                raise inconsistent_actions(key)
            chance = reach
        elif state.is_terminal():  # The root, or a game whose last player stays current.
            add_row(row)
            add_column(column)
            add_chance(reach)
            add_returns(returns_of(state))
            continue
        elif player == _CHANCE:
            actions, probabilities = _chance_outcomes(state)
        else:
            raise dead_end(state)

        histories += len(actions)
        last = len(actions) - 1
        for i, action in enumerate(actions):
            if i < last:
                child = child_of(state, action)
            else:  # The state is needed no more, which saves a copy.
                apply(child := state, action)
            if player == 0:
                row = sequence + i
            elif player == 1:
                column = sequence + i
            else:
                chance = reach * probabilities[i]
            if (next_player := player_of(child)) == _TERMINAL:
                add_row(row)
                add_column(column)
                add_chance(chance)
                add_returns(returns_of(child))
            else:
                push((child, int(next_player), row, column, chance))
    walk.histories = histories


def _chance_outcomes(state: pyspiel.State) -> tuple[list[int], list[float]]:
    outcomes = state.chance_outcomes()
    probabilities = [probability for _, probability in outcomes]
    if not abs(sum(probabilities) - 1) <= 1e-6 or min(probabilities) < 0:
        raise GameError(
            f"The chance probabilities after history [{state.history_str()}] must be at least 0 "
            f"and sum to 1; got {probabilities[:10]}."
        )
    return [action for action, _ in outcomes], probabilities
