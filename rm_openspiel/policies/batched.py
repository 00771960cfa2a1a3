"""Policies that answer many information states in one call, as networks do."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats, Ints
from rm_openspiel.errors import GameError
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.policies.probabilities import normalised, tolerance_for
from rm_openspiel.policies.tensors import Batch, batches_of, distinct_decisions

Network = Callable[[int, Any, Any], Any]


def batched_policy(function: Network) -> "BatchedPolicy":
    """A policy for `evaluate`, from `function(player, tensors, legal_mask) → probabilities`.

    `tensors` is float32, with one flat information-state tensor in each row. `legal_mask` is
    boolean, and like the result has a column for each of the game's distinct actions.

    >>> import rm_openspiel as rm
    >>> def uniform(player, tensors, legal_mask):
    ...     return legal_mask / legal_mask.sum(axis=1, keepdims=True)
    >>> round(rm.evaluate("kuhn_poker", rm.batched_policy(uniform)).exploitability, 4)
    0.4583
    """
    if not callable(function):
        raise GameError(f"batched_policy needs a function; got {type(function).__name__}.")
    return BatchedPolicy(function)


@builds("batched policy")
@dataclasses.dataclass(frozen=True)
class BatchedPolicy:
    function: Network

    def action_probabilities(
        self, state: pyspiel.State, player_id: int | None = None
    ) -> dict[int, float]:
        """One state at a time, for OpenSpiel's Python evaluators and bots."""
        player = state.current_player() if player_id is None else player_id
        tensors = np.array([state.information_state_tensor(player)], np.float32)
        mask = np.array([state.legal_actions_mask(player)], bool)
        answers, tolerance = self._ask(player, tensors, mask)
        row = answers[mask]
        if abs(row.sum() - 1) <= tolerance:  # Samplers allow for less rounding than we do.
            row /= row.sum()
        return dict(zip(np.flatnonzero(mask).tolist(), row.tolist(), strict=True))

    __call__ = action_probabilities

    def answers_on(self, form: SequenceForm, players: range) -> Iterator[tuple[Ints, Floats]]:
        """The players' sequences and their probabilities, a batch at a time."""
        for batch in batches_of(form):
            if batch.player in players:
                yield batch.sequences, self._answers(form, batch)

    def _answers(self, form: SequenceForm, batch: Batch) -> Floats:
        def key_of(row: int) -> str:
            later = itertools.islice(
                distinct_decisions(form, batch.player), batch.first + row, None
            )
            return form.key_of(batch.player, next(later))

        rows = np.repeat(np.arange(len(batch.codes)), np.diff(batch.starts))
        mask = np.zeros((len(batch.codes), form.handle.num_actions), bool)
        mask[rows, batch.actions] = True
        answers, tolerance = self._ask(batch.player, batch.tensors(), mask)
        return normalised(answers[rows, batch.actions], batch.starts, key_of, tolerance)

    def _ask(self, player: int, tensors: Any, mask: Any) -> tuple[Floats, float]:
        """The function's answers, and how far from 1 their type lets a row sum."""
        given = self.function(player, tensors, mask)
        wanted = (
            f"The policy's function must return an array of shape {mask.shape}, like legal_mask"
        )
        if isinstance(given, tuple | list) and any(getattr(p, "ndim", 0) == 2 for p in given):
            raise GameError(
                f"{wanted}; got {len(given)} outputs. If the network returns (policy, value), "
                "return only the policy."
            )
        try:
            # NumPy cannot read PyTorch's bfloat16, nor a tensor that has a gradient.
            answers = np.asarray(
                given.detach().cpu().double() if hasattr(given, "detach") else given
            )
            dtype, answers = getattr(given, "dtype", answers.dtype), answers.astype(np.float64)
        except (TypeError, ValueError) as error:
            raise GameError(f"{wanted}; got {type(given).__name__} ({error}).") from error
        if answers.shape != mask.shape:
            raise GameError(f"{wanted}; got {answers.shape}.")
        return answers, tolerance_for(dtype)

    def __reduce__(self) -> Pickled:
        return pickled("batched policy", **fields_of(self))
