"""Policies that answer many information states in one call, as networks do."""

import dataclasses
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.forms.layout import copy_ties
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.pickling import by_fields
from rm_openspiel.policies.checking import normalised
from rm_openspiel.policies.tensors import Batch, batches_of

Network = Callable[[int, Any, Any], Any]


def batched_policy(function: Network) -> "BatchedPolicy":
    """A policy for `evaluate`, from `function(player, tensors, legal_mask) → probabilities`.

    `tensors` is float32, with one flat information-state tensor in each row. `legal_mask` is
    boolean, and like the result has a column for each of the game's distinct actions.
    """
    if not callable(function):
        raise GameError(f"batched_policy needs a function; got {type(function).__name__}.")
    return BatchedPolicy(function)


@by_fields("batched policy")
@dataclasses.dataclass(frozen=True)
class BatchedPolicy:
    function: Network

    def action_probabilities(
        self, state: pyspiel.State, player_id: int | None = None
    ) -> dict[int, float]:
        """One state at a time, for OpenSpiel's Python evaluators and bots."""
        player = state.current_player() if player_id is None else player_id
        tensors = np.array([state.information_state_tensor(player)], np.float32)
        row = self._ask(player, tensors, np.array([state.legal_actions_mask(player)], bool))[0]
        return {action: float(row[action]) for action in state.legal_actions(player)}

    __call__ = action_probabilities

    def behaviour_on(self, form: SequenceForm) -> Floats:
        behaviour = np.ones(form.trees[-1].stop)
        for batch in batches_of(form):
            behaviour[batch.sequences] = self._answers(form, batch)
        copy_ties(form.trees, behaviour)
        return behaviour

    def _answers(self, form: SequenceForm, batch: Batch) -> Floats:
        def key_of(row: int) -> str:
            later = itertools.islice(form.index.decisions(batch.player), batch.first + row, None)
            return form.key_of(batch.player, next(later))

        rows = np.repeat(np.arange(len(batch.codes)), np.diff(batch.starts))
        mask = np.zeros((len(batch.codes), form.handle.num_actions), bool)
        mask[rows, batch.actions] = True
        answers = self._ask(batch.player, batch.tensors(), mask)
        return normalised(answers[rows, batch.actions], batch.starts, key_of)

    def _ask(self, player: int, tensors: Any, mask: Any) -> Floats:
        answers = np.asarray(self.function(player, tensors, mask), np.float64)
        if answers.shape != mask.shape:
            raise GameError(
                f"The policy's function must return an array of shape {mask.shape}, like "
                f"legal_mask; got {answers.shape}."
            )
        return answers
