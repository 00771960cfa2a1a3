"""Builds the sequence form of a game tree from its walk."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Ints, positions_within, starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.leaves import Leaves
from rm_openspiel.forms.matrices import TreePayoffs
from rm_openspiel.forms.outliers import Outcomes, may_have_outliers
from rm_openspiel.forms.payoffs import ListedPayoffs
from rm_openspiel.forms.scale import Scale, constant_sum, scale_of
from rm_openspiel.forms.strategies import arrange
from rm_openspiel.forms.table import Table
from rm_openspiel.games.walked.recall import has_cycle
from rm_openspiel.games.walked.record import Decisions, Walk, inconsistent_actions
from rm_openspiel.kernels.treeplexes import Treeplex
from rm_openspiel.spiel.handle import GameHandle


class _Side(NamedTuple):
    """One player's share of a sequence form."""

    earliest: Ints  # the first decision of each information set
    paths: list[str]  # and its first history
    treeplex: Treeplex
    places: Ints  # where each of the walk's sequences lies in the treeplex
    slots: Ints
    cyclic: bool


def parts_of(handle: GameHandle, walk: Walk) -> dict[str, Any]:
    """The fields of the form. This uses the walk up."""
    for decisions in walk.decisions:
        decisions.found.clear()  # On the largest games, this is most of the memory.

    sides: list[_Side] = []
    for player, decisions in enumerate(walk.decisions):
        sides.append(_side(player, decisions, start=sides[-1].treeplex.stop if sides else 0))
    slots = np.concatenate([side.slots for side in sides])
    scale, payoffs = _payoffs(handle.name, walk, sides)
    return {
        "treeplexes": tuple(side.treeplex for side in sides),
        "index": Table(handle, _infosets(walk.decisions, sides), slots),
        "payoffs": payoffs,
        "scale": scale,
        "histories": walk.histories,
        "cyclic": any(side.cyclic for side in sides),
        "pruned": walk.pruned,
    }


def _payoffs(name: str, walk: Walk, sides: list[_Side]) -> tuple[Scale, ListedPayoffs]:
    """A sparse matrix if the game is zero-sum, with its outcomes if some may be outliers."""
    returns, chances = np.frombuffer(walk.returns), np.frombuffer(walk.chance)
    if len(returns) != len(chances) * len(sides):
        raise GameError(f"{name} must return one payoff for each of its {len(sides)} players.")
    returns, sequences = returns.reshape(-1, len(sides)).T, walk.last_sequences()
    for side, column in zip(sides, sequences.T, strict=True):
        column[:] = side.places.astype(np.uint32)[column]
    if (total := constant_sum(name, returns)) is None and not chances.all():
        total = constant_sum(name, returns[:, chances > 0])
    if total is None:
        scale = scale_of(returns, None)
        return scale, Leaves(sequences, chances, scale.inward(np.ascontiguousarray(returns)))

    scale, (first, second) = scale_of(returns[0], total), (side.treeplex for side in sides)
    rows, columns = sequences[:, 0].astype(np.int32), sequences[:, 1].astype(np.int32) - first.stop
    outcomes = Outcomes(rows, columns, chances, scale.inward(returns[0]))
    matrix = outcomes.summed(outcomes.payoffs, (first.stop, second.stop - second.start))
    return scale, TreePayoffs.of(matrix, outcomes if may_have_outliers(outcomes.payoffs) else None)


def _side(player: int, decisions: Decisions, start: int) -> _Side:
    """Groups decisions into information sets, and lays out those that offer a choice."""
    numbers: dict[str, int] = {}
    owners = np.array([numbers.setdefault(key, len(numbers)) for key in decisions.keys], np.int64)
    earliest = np.unique(owners, return_index=True)[1]
    paths = [decisions.paths[index] for index in earliest.tolist()]
    for index in np.flatnonzero(earliest[owners] != np.arange(len(owners))).tolist():
        if decisions.actions[index] != decisions.actions[earliest[owners[index]]]:
            raise inconsistent_actions(decisions.keys[index])
        paths[owners[index]] = min(paths[owners[index]], decisions.paths[index])
    parents = np.array(decisions.parents, np.int64)
    widths = np.fromiter(map(len, decisions.actions), np.int64)
    deciders = np.append(-1, np.repeat(np.arange(len(widths)), widths))
    cyclic = has_cycle(player, list(numbers), owners, deciders[parents])

    aliases = _aliases(owners, parents, widths)
    firsts = starts_of(widths)[:-1] + 1
    kept = aliases[firsts] == firsts
    renumbered = (np.cumsum(aliases == np.arange(len(aliases))) - 1)[aliases]
    _, leaders, groups = np.unique(owners[kept], return_index=True, return_inverse=True)
    treeplex, places = arrange(start, renumbered[parents[kept]], widths[kept], leaders[groups])
    places = places[renumbered]

    firsts, widths = np.where(widths > 1, firsts, 0)[earliest], widths[earliest]
    slots = places[np.repeat(firsts, widths) + positions_within(widths)]
    return _Side(earliest, paths, treeplex, places, slots, cyclic)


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


def _infosets(decisions: list[Decisions], sides: list[_Side]) -> InfoSets:
    sets = [(own, side.earliest.tolist()) for own, side in zip(decisions, sides, strict=True)]
    actions = [own.actions[index] for own, indices in sets for index in indices]
    paths = [path for side in sides for path in side.paths]
    starts = starts_of([path.count(" ") for path in paths])
    return InfoSets(
        keys=[own.keys[index] for own, indices in sets for index in indices],
        players=np.repeat(np.arange(len(sides), dtype=np.int8), [len(s.paths) for s in sides]),
        action_starts=starts_of(list(map(len, actions))),
        actions=np.fromiter(itertools.chain.from_iterable(actions), np.int32),
        history_starts=starts,
        histories=np.fromstring("".join(paths), np.int32, starts[-1], sep=" "),
    )
