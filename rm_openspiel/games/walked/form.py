"""The form that a walk gives, and the choice of how to walk."""

import dataclasses
from collections.abc import Callable
from typing import Any

import pyspiel

from rm_openspiel.arrays import Arrays, Header
from rm_openspiel.executors import ClusterError, usable_cores
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.listed_form import ListedForm
from rm_openspiel.games.walked.building import parts_of
from rm_openspiel.games.walked.cluster import walk_in_shares
from rm_openspiel.games.walked.normal import TreeNormalForm
from rm_openspiel.games.walked.pure_strategies import has_at_most
from rm_openspiel.games.walked.record import Walk
from rm_openspiel.games.walked.size import estimate_histories
from rm_openspiel.games.walked.traversal import Walker, playing, walk_game
from rm_openspiel.limits import AUTO_PURE_STRATEGIES
from rm_openspiel.spiel.failures import stderr_held_back
from rm_openspiel.spiel.handle import GameHandle

_MAX_WORKERS = 4  # Each finds the common decisions again, and merging them is serial.
_PARALLEL_ABOVE = 20_000  # estimated histories; below it, starting workers costs more

# Hears the number of histories found so far, and the estimate of their total.
WalkProgress = Callable[[int, float], None]
_Route = Callable[[Walker, float], Walk]  # given the estimate

INFOSET_ARRAYS = ("players", "action_starts", "actions", "history_starts", "histories")
TREEPLEX_ARRAYS = ("blocks", "parents", "ties")


class WalkedForm(ListedForm):
    def pack(self) -> tuple[Header, Arrays]:
        header = self.handle.record() | {"family": "walked", "scale": tuple(self.scale)}
        header |= {"keys": self.infosets.keys, "cyclic": self.cyclic, "pruned": self.pruned}
        arrays = self.payoffs.arrays() | {"slots": self.index.slots}
        arrays |= {name: getattr(self.infosets, name) for name in INFOSET_ARRAYS}
        for player, treeplex in enumerate(self.treeplexes):
            arrays |= {f"{name}{player}": getattr(treeplex, name) for name in TREEPLEX_ARRAYS}
        return header, arrays

    def normal_form_class(self) -> Any:
        return TreeNormalForm

    @property
    def has_small_normal_form(self) -> bool:
        return (
            self.zero_sum
            and self.perfect_recall
            and max(self.shape) <= 2 * AUTO_PURE_STRATEGIES  # Cheap, and implied by the next line.
            and all(has_at_most(treeplex, AUTO_PURE_STRATEGIES) for treeplex in self.treeplexes)
        )

    def resumed_in(self, given: SequenceForm) -> SequenceForm | None:
        """This walk may have been a cluster's, or of a game that a family has since covered."""
        if same := super().resumed_in(given):
            return same
        was_walked = given.handle.fingerprint is not None
        is_alike = (given.histories, given.shape) == (self.histories, self.shape)
        if not (is_alike if was_walked else given.histories < 2 * self.histories):
            return None
        if not walks_to(given.handle.original, self.fingerprint, 4 * self.histories):
            return None
        return self.with_handle(GameHandle.of(given.handle.original, given.handle.spec))

    def with_handle(self, handle: GameHandle) -> "WalkedForm":
        """Also tells the handle what a rebuilt game must be checked against."""
        handle.fingerprint, handle.histories = self.fingerprint, self.histories
        index = dataclasses.replace(self.index, handle=handle)
        return dataclasses.replace(self, handle=handle, index=index)


def walked_form(
    handle: GameHandle,
    max_histories: int,
    progress: WalkProgress | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> SequenceForm:
    def walk(walker: Walker, estimate: float) -> Walk:
        def report(histories: int) -> None:
            if progress:
                progress(histories, estimate)

        if scheduler:
            return walk_in_shares(walker, scheduler, report)
        return walk_game(walker, _walkers(handle, estimate, workers), report)

    return _pruned_if_need_be(handle, max_histories, walk)


def walks_to(game: pyspiel.Game, fingerprint: str, max_histories: int) -> bool:
    """Whether a walk gives this fingerprint. A cluster's takes its sums in another order."""
    handle = GameHandle.of(game)
    if walked_form(handle, max_histories).fingerprint == fingerprint:
        return True
    if handle.learns:
        return False
    summed = _pruned_if_need_be(
        handle, max_histories, lambda walker, _: walk_in_shares(walker, None, lambda _: None)
    )
    return summed.fingerprint == fingerprint


def _pruned_if_need_be(handle: GameHandle, max_histories: int, route: _Route) -> SequenceForm:
    """Outcomes that chance rules out are left out, unless they are harmless.

    OpenSpiel's own evaluators do go there, and need a policy to have rows for what they find.
    They come second, so that an error anywhere else is raised at once.
    """
    possible = _walked_form(Walker(handle, max_histories, pruned=True), route)
    if not possible.pruned:
        return possible
    try:
        return _walked_form(Walker(handle, max_histories, pruned=False), route)
    except ClusterError:
        raise
    except Exception:  # A game may answer an impossible outcome with any error.
        return possible


def _walked_form(walker: Walker, route: _Route) -> SequenceForm:
    handle = walker.handle
    with stderr_held_back(), playing(handle):
        estimate = estimate_histories(handle, walker.max_histories, walker.pruned)
    with playing(handle):
        walk = route(walker, estimate)
    form = WalkedForm(handle, **parts_of(handle, walk))
    handle.fingerprint, handle.histories = form.fingerprint, form.histories
    return form


def _walkers(handle: GameHandle, histories: float, workers: int | None) -> int:
    """How many processes walk. What a game learns in a fork is lost to the user's object."""
    if handle.learns or not handle.can_fork:
        return 1
    if workers is not None:
        return workers
    return min(usable_cores(), _MAX_WORKERS) if handle.native and histories > _PARALLEL_ABOVE else 1
