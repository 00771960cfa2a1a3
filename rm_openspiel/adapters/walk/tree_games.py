"""Builds the sequence form of a game tree from its walk."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyspiel

from rm_openspiel.adapters.walk.record import Decisions, inconsistent_actions
from rm_openspiel.adapters.walk.size import estimate_histories
from rm_openspiel.adapters.walk.traversal import walk_game
from rm_openspiel.arrays import Ints, positions_within, starts_of
from rm_openspiel.executors import usable_cores
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.layout import arrange
from rm_openspiel.forms.payoffs import constant_sum, scale_of
from rm_openspiel.forms.recall import has_cycle
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.stakes import Outcomes, may_have_outliers
from rm_openspiel.forms.table import Table
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.games.spiel_errors import explained, stderr_held_back
from rm_openspiel.kernels.trees import Tree

_MAX_WORKERS = 4  # Each finds the common decisions again, and merging them is serial.
_PARALLEL_ABOVE = 20_000  # estimated histories; below it, starting workers costs more

# Hears the number of histories found so far, and the estimate of their total.
WalkProgress = Callable[[int, float], None]


class _Side(NamedTuple):
    """One player's share of a sequence form."""

    earliest: Ints  # the first decision of each information set
    tree: Tree
    places: Ints  # where each of the walk's sequences lies in the tree
    slots: Ints
    cyclic: bool


def tree_form(
    handle: GameHandle,
    max_histories: int,
    progress: WalkProgress | None = None,
    workers: int | None = None,
) -> SequenceForm:
    """Walks a game. Outcomes that chance rules out are left out, unless they are harmless.

    OpenSpiel's own evaluators do go there, and need a policy to have rows for what they find.
    """
    try:
        return _walked_form(handle, max_histories, progress, workers, pruned=False)
    except Exception:  # A game may answer an impossible outcome with any error.
        if handle.game.get_type().chance_mode == pyspiel.GameType.ChanceMode.DETERMINISTIC:
            raise
    return _walked_form(handle, max_histories, progress, workers, pruned=True)


def _walked_form(
    handle: GameHandle,
    max_histories: int,
    progress: WalkProgress | None,
    workers: int | None,
    pruned: bool,
) -> SequenceForm:
    def report(histories: int) -> None:
        if progress:
            progress(histories, estimate)

    with stderr_held_back(), explained(f"play {handle.name}"):
        estimate = estimate_histories(handle, max_histories, pruned)
    with explained(f"play {handle.name}"):
        walk = walk_game(handle, max_histories, _walkers(handle, estimate, workers), pruned, report)
    for decisions in walk.decisions:
        decisions.found.clear()  # On the largest games, this is most of the memory.

    returns = np.frombuffer(walk.returns).reshape(-1, 2)
    scale = scale_of(returns[:, 0], constant_sum(handle.name, returns[:, 0], returns[:, 1]))
    first = _side(0, walk.decisions[0], start=0)
    second = _side(1, walk.decisions[1], start=first.tree.stop)
    rows, columns = (
        (side.places - side.tree.start).astype(np.int32)[np.asarray(sequences)]
        for side, sequences in zip((first, second), walk.sequences, strict=True)
    )
    outcomes = Outcomes(rows, columns, np.frombuffer(walk.chance), scale.inward(returns[:, 0]))
    shape = first.tree.stop, second.tree.stop - second.tree.start
    infosets = _infosets(walk.decisions, (first.earliest, second.earliest))
    form = SequenceForm(
        handle=handle,
        trees=(first.tree, second.tree),
        index=Table(handle, infosets, np.concatenate([first.slots, second.slots])),
        payoffs=outcomes.summed(outcomes.payoffs, shape),
        scale=scale,
        histories=walk.histories,
        cyclic=first.cyclic or second.cyclic,
        outcomes=outcomes if may_have_outliers(outcomes.payoffs) else None,
        pruned=pruned,
    )
    handle.fingerprint, handle.histories = form.fingerprint, form.histories
    return form


def _walkers(handle: GameHandle, histories: float, workers: int | None) -> int:
    """How many processes walk. What a game learns in a fork is lost to the user's object."""
    if handle.learns or not handle.can_fork:
        return 1
    if workers is not None:
        return workers
    return min(usable_cores(), _MAX_WORKERS) if handle.native and histories > _PARALLEL_ABOVE else 1


def _side(player: int, decisions: Decisions, start: int) -> _Side:
    """Groups decisions into information sets, and lays out those that offer a choice."""
    numbers: dict[str, int] = {}
    owners = np.array([numbers.setdefault(key, len(numbers)) for key in decisions.keys], np.int64)
    earliest = np.unique(owners, return_index=True)[1]
    for index in np.flatnonzero(earliest[owners] != np.arange(len(owners))).tolist():
        if decisions.actions[index] != decisions.actions[earliest[owners[index]]]:
            raise inconsistent_actions(decisions.keys[index])
    parents = np.array(decisions.parents, np.int64)
    widths = np.fromiter(map(len, decisions.actions), np.int64)
    deciders = np.append(-1, np.repeat(np.arange(len(widths)), widths))
    cyclic = has_cycle(player, list(numbers), owners, deciders[parents])

    aliases = _aliases(owners, parents, widths)
    firsts = starts_of(widths)[:-1] + 1
    kept = aliases[firsts] == firsts
    renumbered = (np.cumsum(aliases == np.arange(len(aliases))) - 1)[aliases]
    _, leaders, groups = np.unique(owners[kept], return_index=True, return_inverse=True)
    tree, places = arrange(start, renumbered[parents[kept]], widths[kept], leaders[groups])
    places = places[renumbered]

    firsts, widths = np.where(widths > 1, firsts, 0)[earliest], widths[earliest]
    slots = places[np.repeat(firsts, widths) + positions_within(widths)]
    return _Side(earliest, tree, places, slots, cyclic)


def _aliases(owners: Ints, parents: Ints, widths: Ints) -> Ints:
    """Maps each sequence to the first one that makes the same real choices.

    A forced move adds nothing to its parent, and forgetting one is no loss of recall.
    """
    if len(owners) == 0 or owners[-1] == len(owners) - 1:  # Nothing is forgotten.
        jumps = np.arange(1 + widths.sum())
        jumps[starts_of(widths)[:-1][widths == 1] + 1] = parents[widths == 1]
        while (jumps != jumps[jumps]).any():
            jumps = jumps[jumps]
        return jumps

    aliases = [0]
    firsts: dict[tuple[int, int], int] = {}
    for owner, parent, width in zip(
        owners.tolist(), parents.tolist(), widths.tolist(), strict=True
    ):
        if width == 1:
            aliases.append(aliases[parent])
        else:
            first = firsts.setdefault((owner, aliases[parent]), len(aliases))
            aliases += range(first, first + width)
    return np.array(aliases)


def _infosets(decisions: tuple[Decisions, Decisions], earliest: tuple[Ints, Ints]) -> InfoSets:
    sides = list(zip(decisions, earliest, strict=True))
    actions = [side.actions[index] for side, indices in sides for index in indices.tolist()]
    lengths, histories = zip(*(side.histories_of(indices) for side, indices in sides), strict=True)
    return InfoSets(
        keys=[side.keys[index] for side, indices in sides for index in indices.tolist()],
        players=np.repeat(np.arange(2, dtype=np.int8), list(map(len, earliest))),
        action_starts=starts_of(list(map(len, actions))),
        actions=np.fromiter(itertools.chain.from_iterable(actions), np.int32),
        history_starts=starts_of(np.concatenate(lengths)),
        histories=np.concatenate(histories),
    )
