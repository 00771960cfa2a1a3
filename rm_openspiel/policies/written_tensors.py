"""Batches of information-state tensors that an index gives by arithmetic. None is kept."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rm_openspiel.arrays import starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import TensorRun
from rm_openspiel.spiel.failures import explained
from rm_openspiel.spiel.handle import GameHandle

Piece = tuple[TensorRun, slice]  # some rows of a run


class WrittenBatch:
    """Pieces of one player's runs, end to end."""

    def __init__(self, handle: GameHandle, player: int, pieces: list[Piece]) -> None:
        self._handle, self.player, self._pieces = handle, player, pieces
        counts = [rows.stop - rows.start for _, rows in pieces]
        self._firsts = starts_of(counts)
        self.starts = starts_of(np.repeat([len(run.actions) for run, _ in pieces], counts))
        self.actions = np.concatenate(
            [np.tile(run.actions, rows.stop - rows.start) for run, rows in pieces]
        )
        self.sequences = np.concatenate([run.sequences[rows].ravel() for run, rows in pieces])

    def tensors(self) -> Any:
        """A new float32 array with a row for each set."""
        commons = np.array([run.common for run, _ in self._pieces])
        tensors, width = np.repeat(commons, np.diff(self._firsts), axis=0), commons.shape[1]
        for (run, rows), first in zip(self._pieces, self._firsts.tolist(), strict=False):
            ones = run.ones[rows]
            tensors.reshape(-1)[width * np.arange(first, first + len(ones))[:, None] + ones] = 1
        for row in len(tensors) // 2, len(tensors) - 1:  # OpenSpiel may change its layout.
            with explained(f"give the tensors of {self._handle.name}"):
                theirs = self._state(row).information_state_tensor(self.player)
            if not np.array_equal(tensors[row], np.array(theirs, np.float32)):
                raise unknown_layout(self._handle.name)
        return tensors

    def key_of(self, row: int) -> str:
        return self._handle.key(self._state(row), self.player)

    def _state(self, row: int) -> Any:
        number = int(self._firsts.searchsorted(row, "right")) - 1
        run, rows = self._pieces[number]
        history = run.history_of(rows.start + row - int(self._firsts[number]))
        return self._handle.original_state_after(history)


def written_batches(
    handle: GameHandle, player: int, runs: Iterable[TensorRun], size: int
) -> Iterator[WrittenBatch]:
    """Cuts and joins the runs, so that all batches but the last have `size` rows."""
    pieces: list[Piece] = []
    room = size
    for run in runs:
        start = 0
        while count := min(room, len(run.ones) - start):
            pieces.append((run, slice(start, start + count)))
            start, room = start + count, room - count
            if not room:
                yield WrittenBatch(handle, player, pieces)
                pieces, room = [], size
    if pieces:
        yield WrittenBatch(handle, player, pieces)


def unknown_layout(game: str) -> GameError:
    return GameError(
        f"This version of OpenSpiel lays out the information-state tensors of {game} otherwise "
        "than rm_openspiel writes them. Upgrade rm_openspiel, or pass a policy of your own with "
        "action_probabilities(state, player)."
    )
