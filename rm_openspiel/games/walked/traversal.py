"""The one walk over a game's histories."""

import contextlib
import dataclasses
import itertools
import math
import traceback
from collections.abc import Callable, Iterator

import pyspiel

from rm_openspiel.errors import GameError
from rm_openspiel.executors import map_forked
from rm_openspiel.games.walked.record import SEQUENCE_BITS, Decisions, Walk, inconsistent_actions
from rm_openspiel.games.walked.size import chance_outcomes, dead_end, too_big
from rm_openspiel.spiel.failures import explained
from rm_openspiel.spiel.handle import GameHandle

_TERMINAL = int(pyspiel.PlayerId.TERMINAL)
_CHANCE = int(pyspiel.PlayerId.CHANCE)
_REPORT_EVERY = 20_000
_FRONTIER = 1024  # subtrees, so that they can be shared out evenly

_PACKAGE = "rm_openspiel."
_ONE_SEQUENCE = 2**SEQUENCE_BITS - 1

# A state, its player, all players' latest sequences in one integer, the probability that chance
# gives it, and its history as text.
Node = tuple[pyspiel.State, int, int, float, str]


@dataclasses.dataclass(frozen=True)
class Walker:
    """Walks the top of a tree breadth first, and the subtrees below it depth first."""

    handle: GameHandle
    max_histories: int
    pruned: bool  # whether chance outcomes of probability 0 are passed over

    def top(self) -> tuple[Walk, list[Node]]:
        """The walk so far, and the roots of the subtrees."""
        walk = Walk([Decisions() for _ in range(self.handle.players)])
        root, walk.histories = self.handle.game.new_initial_state(), 1
        frontier: list[Node] = [(root, root.current_player(), 0, 1.0, "")]
        while 0 < len(frontier) < _FRONTIER:
            level, frontier = frontier[::-1], []
            _expand(self.handle, self.pruned, walk, level, frontier, math.inf)
            self.require_within_limit(walk.histories)
        return walk, frontier

    def descend(self, walk: Walk, roots: list[Node], now_and_then: Callable[[Walk], None]) -> Walk:
        stack = roots[::-1]
        with playing(self.handle):
            while stack:
                until = walk.histories + _REPORT_EVERY
                _expand(self.handle, self.pruned, walk, stack, stack, until)
                self.require_within_limit(walk.histories)
                now_and_then(walk)
        return walk

    def require_within_limit(self, histories: int) -> None:
        if histories > self.max_histories:
            raise too_big(self.handle, f"more than {self.max_histories:,}", self.max_histories)


@contextlib.contextmanager
def playing(handle: GameHandle) -> Iterator[None]:
    """Explains OpenSpiel's failures. One that a game's Python code raised stays as it is."""
    try:
        with explained(f"play {handle.name}"):
            yield
        return
    except GameError as error:
        cause = error.__cause__
        frames = list(traceback.walk_tb(cause.__traceback__ if cause else None))
        if not cause or not frames or frames[-1][0].f_globals["__name__"].startswith(_PACKAGE):
            raise
    raise cause


def shares_of(frontier: list[Node], count: int) -> list[list[Node]]:
    cuts = [len(frontier) * share // count for share in range(count + 1)]
    return [frontier[start:stop] for start, stop in itertools.pairwise(cuts)]


def walk_game(walker: Walker, workers: int, report: Callable[[int], None]) -> Walk:
    """Visits every history once. The record is the same for any number of `workers`.

    `report` hears now and then how many histories have been found.
    """
    walk, frontier = walker.top()
    mine, *others = shares_of(frontier, workers)
    top = walk.branch()

    def walk_share(share: int) -> Walk:
        return walker.descend(top.branch(), others[share], lambda _: None)

    with map_forked(walk_share, range(len(others)), len(others) if frontier else 0) as branches:
        walker.descend(walk, mine, lambda walk: report(walk.histories))
        for branch in branches:
            walk.absorb(branch)
            walker.require_within_limit(walk.histories)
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
    sides = [
        (decisions.found.get, decisions.paths, decisions.add, SEQUENCE_BITS * player)
        for player, decisions in enumerate(walk.decisions)
    ]
    leaves: list[float] = []  # Lists are quicker to add to than the walk's typed buffers.
    returns: list[float] = []

    while nodes and histories < until:
        state, player, sequences, reach, path = pop()
        chance = reach
        if player >= 0 and (actions := actions_of(state)):
            find, paths, add, shift = sides[player]
            key, parent = key_of(state, player), sequences >> shift & _ONE_SEQUENCE
            if (known := find((key, parent))) is None:
                first = add(key, parent, actions, path)
            else:
                first, listed, number = known
                if listed != actions:
                    raise inconsistent_actions(key)
                if path < paths[number]:
                    paths[number] = path
            sequences, step = sequences + (first - parent << shift), 1 << shift
        elif state.is_terminal():  # The root, or a game whose last player stays current.
            leaves += sequences, reach
            returns.extend(returns_of(state))
            continue
        elif player == _CHANCE:
            (actions, probabilities, passed_over), step = chance_outcomes(state, pruned), 0
            walk.pruned |= passed_over
        else:
            raise dead_end(state)

        left = len(actions)
        histories += left
        for action in actions:
            if not step:
                chance = reach * probabilities[-left]
            if left := left - 1:
                child = child_of(state, action)
            else:  # The state is needed no more, which saves a copy.
                apply(child := state, action)
            if (next_player := player_of(child)) == _TERMINAL:
                leaves += sequences, chance
                returns.extend(returns_of(child))
            else:
                push((child, next_player, sequences, chance, f"{path}{action} "))
            sequences += step
    walk.add_terminals(leaves[0::2], leaves[1::2], returns)
    walk.histories = histories
