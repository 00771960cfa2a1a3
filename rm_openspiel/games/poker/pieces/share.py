"""Some of a game's boards in the arrays that a pass reads, with the scratch that it needs."""

import dataclasses
import functools
import itertools
from typing import Any, NamedTuple

import numpy as np

from rm_openspiel.arrays import Floats, Ints, positions_within, starts_of
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.sites import Portion
from rm_openspiel.games.poker.betting_tree import BettingTree, betting_tree
from rm_openspiel.games.poker.building import cards_of_hands, scale_of_ends
from rm_openspiel.games.poker.dealing import Dealing
from rm_openspiel.games.poker.ends import CARD_SLOTS, Hands, Range
from rm_openspiel.games.poker.pieces.boards import Board, Columns, columns_of, depth_first
from rm_openspiel.games.poker.pieces.depth_first import (
    DOWN,
    PADDING,
    TASKS,
    UP,
    Game,
    Side,
    run_pass,
)
from rm_openspiel.games.poker.pieces.rows import Rows, grouped_ends, padded, rows_of
from rm_openspiel.games.poker.symmetry import Swap
from rm_openspiel.kernels.piece_rows import Job
from rm_openspiel.kernels.simd import aligned
from rm_openspiel.kernels.threads import MAX_THREADS, thread_pool

WORK_PER_SEQUENCE = 4  # An iteration takes as long as this many multiply-adds of a flat game.
_SEQUENCES_PER_TASK, _USUAL_TASKS, _LARGEST_TASK = 150_000, 64, 4_000_000


class Plan(NamedTuple):
    """What all boards have in common."""

    dealing: Dealing
    tree: BettingTree
    scale: Scale
    shift: int  # 1 if cards come before the first decision, so that the first board has no betting
    rows: list[Rows]
    ends: Ints

    @property
    def dealt(self) -> list[int]:
        return [0] * self.shift + self.dealing.dealt


def plan_of(dealing: Dealing) -> Plan:
    tree, shift = betting_tree(dealing), int(dealing.dealt[0] > 0)
    scale, (ends, spans) = (
        scale_of_ends(tree.ends),
        grouped_ends(tree, len(dealing.dealt) + shift, shift),
    )
    rows = [rows_of(dealing, tree, ends, player, shift, scale.unit) for player in range(2)]
    return Plan(dealing, tree, scale, shift, rows, spans)


def share_of(
    plan: Plan, swaps: list[Swap], firsts: list[Board], cuts: list[int] | None = None
) -> "Share":
    """These boards after the first cut, with all that follow them."""
    return Share(plan, swaps, depth_first(plan.dealing, plan.dealt, swaps, firsts), cuts)


class Share:
    """The first board and some of those that follow it, depth first.

    A vector has player 0's pieces and then player 1's, in the order of `boards`.
    """

    def __init__(
        self, plan: Plan, swaps: list[Swap], boards: list[Board], cuts: list[int] | None = None
    ) -> None:
        """`cuts` may say where each task begins, among the boards that follow the first at once."""
        dealing, rows, self.boards, self._swaps = plan.dealing, plan.rows, boards, swaps
        self._plan, self._scratch = plan, dict[Any, tuple[Floats, Floats]]()
        streets = np.array([board.street for board in boards])
        both = [columns_of(dealing, swaps, boards, player) for player in range(2)]
        self.by_hand = [columns.by_hand for columns in both]
        # One column is left over for what padding adds up. An odd multiple spares the cache.
        stride = (padded(int(np.count_nonzero(dealing.weights, axis=1).max())) + PADDING) | PADDING
        sides, self.size = list[Side](), 0
        for player, own in enumerate(rows):
            heights = own.heights[streets]
            sides.append(_side(dealing, boards, both, player, own, heights, self.size, stride))
            self.size = int(sides[-1].boards[-1, 0])
        self.starts = 0, int(sides[1].boards[0, 0]), self.size
        visits, starts = _visits(streets.tolist())
        self._cuts = cuts or _cuts(len(starts) - 1, self.size)
        tasks = starts[self._cuts]
        self.game = Game(
            (sides[0], sides[1]), plan.ends, streets, visits, tasks, stride, _regions(rows, stride)
        )

    def holdings(self, player: int) -> Ints:
        """How many hands on all boards each street's columns stand for."""
        side = self.game.sides[player]
        totals = starts_of(side.hands.weights.astype(np.int64))[side.boards[:, 1]]
        return np.bincount(self.game.streets, np.diff(totals)).astype(np.int64)

    def copies(self, player: int, board: int) -> Any:
        """The same for each column of one board."""
        side = self.game.sides[player]
        return side.hands.weights[slice(*side.boards[board : board + 2, 1])]

    @property
    def cut_size(self) -> int:
        """Of the values at the first cut."""
        return int(self.game.regions[1, 0] - self.game.regions[0, 3])

    def run(self, job: Job, precision: Any, earlier: Floats | None = None) -> float:
        return self._pass(job, precision, DOWN | TASKS | UP, earlier=earlier)

    def descend(self, job: Job, precision: Any) -> Floats:
        self._pass(job, precision, DOWN)
        return self._reach(precision)

    def visit(self, job: Job, precision: Any, reach: Floats) -> Floats:
        self._reach(precision)[:] = reach
        self._pass(job, precision, TASKS)
        return self._space(precision)[1]

    def ascend(self, job: Job, precision: Any, values: Floats) -> float:
        return self._pass(job, precision, UP, values)

    def _pass(
        self, job: Job, precision: Any, stages: int, sums: Any = None, earlier: Any = None
    ) -> float:
        scratch, own = self._space(precision)
        earlier = np.zeros(0, precision) if earlier is None else earlier
        with thread_pool(WORK_PER_SEQUENCE * self.size, 1):
            return run_pass(self.game, job, stages, scratch, own if sums is None else sums, earlier)

    def _space(self, precision: Any) -> tuple[Floats, Floats]:
        """The threads' scratch, and the tasks' sums."""
        if precision not in self._scratch:
            size = int(self.game.regions[-1, 0]) + PADDING * (2 * self.game.stride + CARD_SLOTS)
            shapes = (MAX_THREADS, size), (len(self.game.tasks) - 1, self.cut_size)
            scratch, sums = (aligned(m * n, precision).reshape(m, n) for m, n in shapes)
            self._scratch[precision] = scratch, sums
        return self._scratch[precision]

    def _reach(self, precision: Any) -> Floats:
        return self._space(precision)[0][0, slice(*self.game.regions[0, 2:])]

    @functools.cached_property
    def _task_boards(self) -> Ints:
        """Each task's first board, and the end."""
        return np.append(np.flatnonzero(self.game.streets == 1), len(self.boards))[self._cuts]

    @property
    def task_sizes(self) -> list[int]:
        first, second = (np.diff(side.boards[self._task_boards, 0]) for side in self.game.sides)
        return (first + second).tolist()

    def portion(self, first: int, stop: int) -> Portion:
        """Its vectors have room for the first board, whether or not it is the one to keep that."""
        start, end = self._task_boards[[first, stop]]
        spans, size = [], 0
        for side in self.game.sides:
            top, second, low, high = side.boards[[0, 1, start, end], 0].tolist()
            spans.append(
                (slice(low, high), size + second - top)
                if first < stop
                else (slice(top, second), size)
            )
            size += second - top + high - low
        firsts = [board for board in self.boards[start:end] if board.street == 1]
        cuts = [cut - self._cuts[first] for cut in self._cuts[first : stop + 1]]
        plan = self._plan._replace(dealing=dataclasses.replace(self._plan.dealing, game=None))
        return Portion(functools.partial(share_of, plan, self._swaps, firsts, cuts), size, spans)

    def values_left(self, player: int, street: int) -> Floats:
        """The counterfactual values of a street's moves, after this share's only pass in float64.

        The share must have just one board on that street, though any thread may have taken it.
        """
        (_, start, stop, _), side = self.game.regions[street], self.game.sides[player]
        rows = self._scratch[np.float64][0][:, start:stop].sum(axis=0).reshape(-1, self.game.stride)
        return rows[slice(*side.streets[street, 1:3])]

    def piece(self, vector: Floats, player: int, board: int) -> Floats:
        """A view of a board's matrix."""
        first, _, _, count = self.game.sides[player].boards[board]
        height = self._plan.rows[player].heights[self.boards[board].street]
        return vector[first : first + height * count].reshape(height, count)

    def sequences(self, number: int, board: int, columns: Any) -> Ints:
        """A node's places in a vector, with the actions on the last axis."""
        node = self._plan.tree.nodes[number]
        first, _, _, count = self.game.sides[node.player].boards[board]
        rows = self._plan.rows[node.player].firsts[number] + np.arange(len(node.actions))
        return np.add.outer(first + columns.astype(np.int64), count * rows)

    def leaders(self, player: int, board: int) -> Ints:
        """The first hand of each of a board's columns."""
        columns, firsts = np.unique(self.by_hand[player][board], return_index=True)
        return firsts[columns >= 0]


def _side(
    dealing: Dealing,
    boards: list[Board],
    both: list[Columns],
    player: int,
    rows: Rows,
    heights: Ints,
    start: int,
    stride: int,
) -> Side:
    mine, theirs = both[player], both[1 - player]
    leaders = np.flatnonzero(mine.copies)
    counts = np.diff(leaders.searchsorted(mine.starts))
    on, hands = np.repeat(np.arange(len(boards), dtype=np.int32), counts), mine.hands[leaders]
    offsets = starts_of(counts + -counts % PADDING)
    places = offsets[on] + positions_within(counts)

    def laid_out(values: Any, dtype: Any, padding: int = 0) -> Any:
        array = np.full((offsets[-1], *values.shape[1:]), padding, dtype)
        array[places] = values
        return array

    # The same two cards in the opponent's range: any hand of their column has their reach, and
    # `repeat` leaves that at its first one.
    firsts = np.flatnonzero(theirs.copies)
    twins = theirs.by_hand[on, hands] if dealing.hole_cards == 2 else np.full(len(on), -1)
    first_columns = firsts.searchsorted(theirs.starts)
    found = np.append(firsts, 0)[first_columns[on] + twins]
    twins = np.where(twins < 0, theirs.starts[1:][on], found) - theirs.starts[on]

    cards, parents = cards_of_hands(dealing, player), np.array([b.parent for b in boards])
    layout = start + starts_of(counts * heights), offsets, mine.starts, np.append(counts, 0)
    weights = dealing.weights[player, hands[: counts[0]]]
    return Side(
        *rows[:5],
        boards=np.column_stack(layout),
        hands=Hands(
            laid_out(cards[hands], np.uint8),
            laid_out(mine.copies[leaders], np.float32),
            laid_out(mine.strengths[leaders], np.int32),
            laid_out(twins, np.uint16),
        ),
        parents=laid_out(mine.by_hand[parents[on], hands], np.uint16, stride - 1),
        held=Range(cards[mine.hands], weights, mine.strengths, mine.columns.view(np.uint16)),
    )


def _visits(streets: list[int]) -> tuple[Ints, Ints]:
    """The order of entering and leaving, and where in it each board after the first cut begins."""
    visits, entered, starts = [], list[int](), []
    for board, street in enumerate([*streets[1:], 1], 1):
        while len(entered) >= street:
            visits.append(~entered.pop())
        if street == 1:
            starts.append(len(visits))
        entered.append(board)
        visits.append(board)
    return np.array(visits[:-1], np.int64), np.array(starts)


def _cuts(boards: int, size: int) -> list[int]:
    """Each task costs a sum, so there are few; but a cluster needs one for each worker."""
    wanted = max(1, min(size // _SEQUENCES_PER_TASK, _USUAL_TASKS), size // _LARGEST_TASK)
    count = min(wanted, boards)
    return [boards * task // count for task in range(count + 1)]


def _regions(rows: list[Rows], stride: int) -> Ints:
    _, entries, heights, _ = np.maximum(rows[0].streets, rows[1].streets).T
    sizes = itertools.chain(*zip(heights[:-1], heights[:-1], entries[1:], entries[1:], strict=True))
    starts = stride * starts_of(list(sizes))
    return np.append(starts, [starts[-1]] * 3).reshape(-1, 4)
