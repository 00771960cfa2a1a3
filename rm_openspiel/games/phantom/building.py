"""Builds the treeplexes and the operator of a phantom game, a view or a position at a time."""

import functools
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.forms.factored import FactoredPayoffs
from rm_openspiel.forms.payoffs import Reduced
from rm_openspiel.forms.reductions.merging import merger_of
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.strategies import make_treeplex
from rm_openspiel.games.family import BuildProgress, Parts
from rm_openspiel.games.phantom.index import PhantomIndex
from rm_openspiel.games.phantom.layout import Layout, View, layouts_of
from rm_openspiel.games.phantom.product import Lists, Phantom, Side
from rm_openspiel.games.phantom.rules import Rules, cells_of, mask_of
from rm_openspiel.games.phantom.symmetry import least_images, mask_images, symmetries_of
from rm_openspiel.games.phantom.timelines import (
    Course,
    Pattern,
    Stage,
    Timeline,
    fitting_rows,
    timelines_of,
)
from rm_openspiel.kernels.threads import MAX_THREADS
from rm_openspiel.kernels.treeplexes import Treeplex, Treeplexes

_SCALE = Scale(-1.0, 1.0)


class _Position(NamedTuple):
    stones: tuple[int, int]  # each player's cells
    winning: list[int]  # the moves that win at once
    copies: int  # the symmetric positions that it stands for


class _Rows:
    """One player's rows at a stage: each pattern that occurs, with each choice of failed cells."""

    def __init__(self, layout: Layout, stage: Stage, courses: list[list[Course]]) -> None:
        self._layout, self._wins = layout, stage.winner == layout.player
        self.columns = math.factorial(stage.stones[layout.player])
        opposing = stage.stones[1 - layout.player]

        # By their failures and their last try: the number that each has without that try.
        self._patterns: dict[tuple[int, bool], list[int]] = defaultdict(list)
        first_rows, self.count = dict[Pattern, int](), 0
        patterns = {course.pattern for course in itertools.chain(*courses)}
        for failures, last, pattern in sorted((p.count(False), p[-1], p) for p in patterns):
            self._patterns[failures, last].append(layout.pattern_number(pattern[:-1]))
            first_rows[pattern] = self.count
            self.count += math.perm(opposing, failures)

        groups: dict[bytes, int] = {}
        self.fits = [
            [groups.setdefault(rows.tobytes(), len(groups)) for rows in fitting]
            for fitting in (fitting_rows(part, first_rows, opposing) for part in courses)
        ]
        starts, rows = _lists([np.frombuffer(group, np.uint32) for group in groups])
        self.groups = scipy.sparse.csr_array(
            (np.ones(len(rows), bool), rows, starts), shape=(len(groups), self.count)
        )

    def length_at(self, position: _Position) -> int:
        return self.count * self.columns * (len(position.winning) if self._wins else 1)

    def tables_at(self, position: _Position) -> Iterator[Ints]:
        """The player's last sequences in the games that are won from a position, in pieces."""
        layout = self._layout
        placed, opposing = position.stones[layout.player], position.stones[1 - layout.player]
        for cell in position.winning if self._wins else [None]:
            for (failures, last), patterns in self._patterns.items():
                choices = itertools.combinations(cells_of(opposing), failures)
                views = [View(placed, mask_of(failed)) for failed in choices]
                if cell is None:
                    ends = [layout.ending_in(view, last) for view in views]
                else:
                    ends = [layout.sequences_of(view, cell) for view in views]
                orders = math.factorial(failures) * self.columns
                yield np.hstack([end.reshape(-1, orders)[patterns] for end in ends]).ravel()


def build_parts(rules: Rules, progress: BuildProgress) -> Parts:
    layouts = layouts_of(rules)
    operator = _operator(rules, layouts, symmetries_of(rules)[:1], progress)
    treeplexes = treeplex_of(layouts[0]), treeplex_of(layouts[1])
    progress(1.0)
    merge = functools.partial(_merged, rules, layouts, treeplexes)
    payoffs = FactoredPayoffs(operator, _work(operator), merge)
    return Parts(treeplexes, PhantomIndex(layouts), payoffs, _SCALE)


def _merged(rules: Rules, layouts: tuple[Layout, Layout], treeplexes: Treeplexes) -> Reduced:
    """The game in which a sequence and its mirror images are one."""
    symmetries = symmetries_of(rules)
    colours = np.concatenate([least_images(layout, symmetries) for layout in layouts])
    everything = np.ones(len(colours), bool)
    merger = merger_of(treeplexes, colours, everything, everything)
    operator = _operator(rules, layouts, symmetries, lambda _: None)
    for side in operator.sides:
        side.tables.items[:] = merger.images.targets[side.tables.items]
    # No set has only mirror images for actions, so all that merge have equal weights.
    shares = np.ones(merger.treeplexes[-1].stop)
    shares[merger.images.targets] = merger.images.weights
    operator = operator._replace(shares=shares, shared_plan=np.zeros_like(shares))
    return Reduced(merger.treeplexes, FactoredPayoffs(operator, _work(operator)), merger.lift)


def treeplex_of(layout: Layout) -> Treeplex:
    blocks = np.array(list(layout.blocks.values()))
    parents = np.concatenate([layout.parents_of(view) for view in layout.blocks])
    return make_treeplex(layout.start, blocks, parents, np.zeros((0, 2), np.uint32))


def _operator(
    rules: Rules, layouts: tuple[Layout, Layout], symmetries: Ints, progress: BuildProgress
) -> Phantom:
    timelines, images = timelines_of(rules), mask_images(symmetries)
    positions = {stage: found for stage in timelines if (found := _positions(rules, stage, images))}
    least = images.min(axis=0)
    first = _side(layouts[0], positions, timelines, least, lambda done: progress(0.45 * done))
    second = _side(
        layouts[1], positions, timelines, least, lambda done: progress(0.45 * (1 + done))
    )
    sides = first, second
    payoffs = [(1 - 2 * stage.winner) * p.copies for stage in positions for p in positions[stage]]
    table = max((side.orders * np.diff(side.row_starts)).max() for side in sides)
    groups = max((side.orders * np.diff(side.group_starts)).max() for side in sides)
    return Phantom(
        sides=sides,
        timeline_starts=starts_of([len(timelines[stage]) for stage in positions]),
        payoffs=_SCALE.inward(np.array(payoffs, float)),
        shares=np.zeros(0),
        shared_plan=np.zeros(0),
        table_scratch=np.zeros((MAX_THREADS, table)),
        group_scratch=np.zeros((MAX_THREADS, 2, groups)),
    )


def _positions(rules: Rules, stage: Stage, images: Ints) -> list[_Position]:
    """The positions of a stage that its winner can win, one of each set of mirror images.

    A draw pays nothing, and is left out.
    """
    counts = np.bitwise_count(rules.positions).T
    first, second = rules.positions[:, (counts == stage.stones).all(axis=1)]
    moves = 1 << np.arange(rules.cells)
    after = (second if stage.winner else first)[:, None] | moves
    winning = rules.wins[stage.winner, after] & ((first | second)[:, None] & moves == 0)
    codes = images[:, first] << rules.cells | images[:, second]
    copies = len(images) // (codes == codes[0]).sum(axis=0)
    return [
        _Position((int(first[k]), int(second[k])), np.flatnonzero(winning[k]).tolist(), copies[k])
        for k in np.flatnonzero(winning.any(axis=1) & (codes[0] == codes.min(axis=0)))
    ]


def _side(
    layout: Layout,
    positions: dict[Stage, list[_Position]],
    timelines: dict[Stage, list[Timeline]],
    least: Ints,
    progress: BuildProgress,
) -> Side:
    stages = {
        stage: _Rows(layout, stage, [timeline[layout.player] for timeline in timelines[stage]])
        for stage in positions
    }
    jobs = [(rows, position) for stage, rows in stages.items() for position in positions[stage]]
    starts = starts_of([rows.length_at(position) for rows, position in jobs])
    tables = np.empty(starts[-1], np.uint32)
    for (rows, position), (start, stop) in zip(jobs, itertools.pairwise(starts), strict=True):
        np.concatenate(list(rows.tables_at(position)), out=tables[start:stop])
        progress(float(stop / len(tables)))
    groups = [rows.groups for rows in stages.values()]
    # Within a stage, a player's last sequence tells where that player's stones are.
    batches: dict[tuple[_Rows, int], list[int]] = defaultdict(list)
    for number, (rows, position) in enumerate(jobs):
        batches[rows, least[position.stones[layout.player]]].append(number)
    return Side(
        orders=np.array([rows.columns for rows in stages.values()]),
        row_starts=starts_of([matrix.shape[1] for matrix in groups]),
        group_starts=starts_of([matrix.shape[0] for matrix in groups]),
        tables=Lists(starts, tables),
        groups=_stacked([matrix.tocsc() for matrix in groups]),
        rows=_stacked(groups),
        fits=_lists([fit for rows in stages.values() for fit in rows.fits]),
        batch_starts=starts_of(list(Counter(rows for rows, _ in batches).values())),
        batches=_lists(list(batches.values())),
    )


def _lists(parts: list[Any]) -> Lists:
    return Lists(starts_of([len(part) for part in parts]), np.concatenate(parts).astype(np.uint32))


def _stacked(matrices: list[Any]) -> Lists:
    """The lists of indices of some compressed sparse matrices, one matrix after another."""
    lengths = np.concatenate([np.diff(matrix.indptr) for matrix in matrices])
    indices = np.concatenate([matrix.indices for matrix in matrices])
    return Lists(starts_of(lengths), indices.astype(np.uint32))


def _work(operator: Phantom) -> int:
    first, second = operator.sides
    each_position = np.diff(operator.timeline_starts) * first.orders * second.orders
    for side in operator.sides:
        each_position += np.diff(side.rows.starts[side.group_starts]) * side.orders
    entries = len(first.tables.items) + len(second.tables.items)
    return entries + int(np.diff(first.batches.starts[first.batch_starts]) @ each_position)
