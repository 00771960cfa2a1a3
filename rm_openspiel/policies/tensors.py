"""A form's information-state tensors, in batches.

Those that its index cannot write are fetched from OpenSpiel once, and kept compactly.
"""

import itertools
import weakref
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyspiel

from rm_openspiel.arrays import Ints, starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.forms.index import Decision
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.policies.written_tensors import WrittenBatch, written_batches
from rm_openspiel.spiel.failures import explained

_ENTRIES_AT_ONCE = 2**21  # of a batch's tensors and its mask


class Batch(NamedTuple):
    """Consecutive decisions of one player."""

    player: int
    first: int  # its place among the player's decisions
    codes: Any  # (sets, ·) bits, bytes that pick a level, or the values themselves
    levels: Any
    width: int
    starts: Ints  # (sets + 1,) into the next two
    actions: Ints
    sequences: Ints

    def tensors(self) -> Any:
        """A new float32 array with a row for each set."""
        if self.levels is None:
            return self.codes.copy()
        if len(self.levels) > 2:
            return self.levels[self.codes]
        return self.levels[np.unpackbits(self.codes, axis=1, count=self.width)]


_KEPT: weakref.WeakKeyDictionary[SequenceForm, dict[int, list[Batch]]] = weakref.WeakKeyDictionary()


def batches_of(form: SequenceForm, players: range | None = None) -> Iterator[Batch | WrittenBatch]:
    """Of the original game, if its moves are simultaneous: that is what networks train on."""
    if not form.handle.original.get_type().provides_information_state_tensor:
        raise GameError(
            f"{form.handle.name} has no information-state tensors. Pass a policy with "
            "action_probabilities(state, player) instead."
        )
    with explained(f"give the tensors of {form.handle.name}"):
        size = batch_size(form.handle.original)
    for player in range(form.players) if players is None else players:
        if (runs := form.index.tensor_runs(player)) is not None:
            yield from written_batches(form.handle, player, runs, size)
        elif player in _KEPT.setdefault(form, {}):
            yield from _KEPT[form][player]
        else:
            batches = []
            for batch in _fetched(form, player, size):
                batches.append(batch)
                yield batch
            _KEPT[form][player] = batches  # only when whole: the network may fail on the way


def batch_size(game: pyspiel.Game) -> int:
    """How many rows to give a network at once."""
    entries = game.information_state_tensor_size() + game.num_distinct_actions()
    return max(1, _ENTRIES_AT_ONCE // max(1, entries))


def key_in(form: SequenceForm, batch: Batch | WrittenBatch, row: int) -> str:
    """The information-state string of a batch's row."""
    if isinstance(batch, WrittenBatch):
        return batch.key_of(row)
    later = itertools.islice(_distinct_decisions(form, batch.player), batch.first + row, None)
    return form.key_of(batch.player, next(later))


def _distinct_decisions(form: SequenceForm, player: int) -> Iterator[Decision]:
    """One for each tensor."""
    return (decision for decision in form.index.decisions(player) if not decision.repeats)


def _fetched(form: SequenceForm, player: int, size: int) -> Iterator[Batch]:
    handle, decisions = form.handle, _distinct_decisions(form, player)
    state_after = handle.original_state_after if handle.simultaneous else handle.state_after
    for first in itertools.count(0, size):
        if not (batch := list(itertools.islice(decisions, size))):
            return
        with explained(f"give the tensors of {handle.name}"):
            tensors = [state_after(d.history).information_state_tensor(player) for d in batch]
        yield _packed(player, first, batch, np.array(tensors, np.float32))


def _packed(player: int, first: int, decisions: list[Decision], tensors: Any) -> Batch:
    levels: Any = np.unique(tensors)
    if len(levels) <= 2:
        codes = np.packbits(tensors != levels[0], axis=1)
    elif len(levels) <= 256:
        codes = np.searchsorted(levels, tensors).astype(np.uint8)
    else:
        codes, levels = tensors, None
    starts = starts_of([len(decision.actions) for decision in decisions]).astype(np.uint32)
    actions = np.concatenate([decision.actions for decision in decisions])
    actions = actions.astype(np.min_scalar_type(actions.max()))
    sequences = np.concatenate([decision.sequences for decision in decisions]).astype(np.uint32)
    return Batch(player, first, codes, levels, tensors.shape[1], starts, actions, sequences)
