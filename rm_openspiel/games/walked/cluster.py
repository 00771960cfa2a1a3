"""The walk in shares that any machine can take."""

import dataclasses
import hashlib
import random
from collections.abc import Callable

from rm_openspiel.errors import GameError
from rm_openspiel.executors import perform
from rm_openspiel.games.walked.record import Walk
from rm_openspiel.games.walked.size import chance_outcomes
from rm_openspiel.games.walked.traversal import Node, Walker, shares_of
from rm_openspiel.spiel.handle import GameHandle

_SHARES = 64  # whatever the cluster's size, so that every sum is taken in one order


@dataclasses.dataclass(frozen=True)
class _Share:
    """States cannot all be pickled, so a worker walks the top of the tree again."""

    walker: Walker
    number: int
    sample: str

    def __call__(self) -> Walk:
        top, frontier = self.walker.top()
        roots = shares_of(frontier, _SHARES)[self.number]
        if _sample(self.walker, roots) != self.sample:
            raise GameError(
                f"Built again on a worker, {self.walker.handle.name} is a different game. Its "
                "string must define it, or else leave the scheduler out."
            )
        branch = self.walker.descend(top.branch(), roots, Walk.tally_if_grown)
        branch.tally()
        return branch


def walk_in_shares(walker: Walker, scheduler: str | None, report: Callable[[int], None]) -> Walk:
    """Like `walk_game`, but histories that end alike are one record. No scheduler means here."""
    _require_repeatable(walker.handle)
    walk, frontier = walker.top()
    shares = enumerate(shares_of(frontier, _SHARES))
    tasks = [_Share(walker, number, _sample(walker, roots)) for number, roots in shares if roots]
    arrived, merged = {}, 0
    with perform(tasks, scheduler=scheduler) as finished:
        for number, future in finished:
            arrived[number] = future.result()
            while merged in arrived:
                walk.absorb(arrived.pop(merged))
                walk.tally_if_grown()
                merged += 1
            histories = walk.histories + sum(branch.histories for branch in arrived.values())
            walker.require_within_limit(histories)
            report(histories)
    walk.tally()
    return walk


def _require_repeatable(handle: GameHandle) -> None:
    if handle.learns:
        raise GameError(
            f"{handle.name} draws its payoffs as it is played, so each worker would walk a "
            "different game. Leave the scheduler out."
        )


def _sample(walker: Walker, roots: list[Node]) -> str:
    """A digest of one seeded play from each root."""
    digest, choose = hashlib.sha256(), random.Random(0).choice
    for root, *place in roots:
        state = root.clone()
        while not state.is_terminal():
            if state.is_chance_node():
                actions, seen, _ = chance_outcomes(state, walker.pruned)
                place += seen
            else:
                actions = state.legal_actions()
                place += walker.handle.key(state, state.current_player()), actions
            state.apply_action(choose(actions))
        digest.update(repr([place, state.returns()]).encode())
    return digest.hexdigest()
