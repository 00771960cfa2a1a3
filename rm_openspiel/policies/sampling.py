"""Checks the form of a game that is too large to walk against OpenSpiel, on seeded histories."""

import functools
import itertools
import random
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import copy_ties, parent_of, pool_ties
from rm_openspiel.kernels.problem import all_utilities

_MOST_GAMES, _FEWEST_GAMES = 1_000, 100
_WORK = 1e10  # multiply-adds in all. Each game costs a product with the payoffs.
_REPLAYS = 40_000  # of histories that end alike, in all
_ROUNDING = 1e-10


class _Difference(Exception):
    """The form is not OpenSpiel's game."""


def sampled_difference(form: SequenceForm, behaviour: Floats) -> str:
    """How the form differs from OpenSpiel's game; empty if it does not, on any seeded history.

    Half of the games follow `behaviour`, and the others are played at random.
    """
    games = min(max(int(_WORK / form.problem.iteration_work), _FEWEST_GAMES), _MOST_GAMES)
    checker = _Checker(form)
    try:
        with form.problem.threaded(games):
            for number in range(games):
                checker.check_payoff(*checker.play(behaviour if number % 2 else None))
    except _Difference as difference:
        return (
            f"{difference} So our form of this game disagrees with OpenSpiel, and the result does "
            "not count as converged."
        )
    return ""


class _Checker:
    def __init__(self, form: SequenceForm) -> None:
        self._form, self._random, self._replays = form, random.Random(0), _REPLAYS
        self._index: Any = form.index
        self._empty = [treeplex.stop - 1 for treeplex in form.treeplexes]
        self._plan, self._utility = np.zeros((2, sum(form.shape)))
        self._first_sequences: dict[tuple[int, str], int] = {}  # by information state

    def play(self, behaviour: Floats | None) -> tuple[list[int], list[int]]:
        """Plays a game, checking each decision. Returns its history and its last sequences."""
        state, latest = self._form.game.new_initial_state(), self._empty.copy()
        while not state.is_terminal():
            if state.is_chance_node():
                state.apply_action(self._draw(state))
                continue
            player, actions = state.current_player(), state.legal_actions()
            sequences = self._checked_sequences(state, latest[player])
            weights = None if behaviour is None else behaviour[sequences].tolist()
            choice = self._random.choices(range(len(actions)), weights)[0]
            latest[player] = sequences[choice] if len(actions) > 1 else latest[player]
            state.apply_action(actions[choice])
        return state.history(), latest

    def check_payoff(self, history: list[int], last: list[int]) -> None:
        """The entry of two sequences sums chance times return over all that end with them."""
        most = self._replays // 4  # An early all-in may have too many ways to deal the rest.
        alike = list(itertools.islice(self._index.ending_alike(history), most + 2))
        if len(alike) > most + 1:
            return
        self._replays -= len(alike) - 1
        endings = [ending for other in alike if (ending := self._ending(other, last))]
        expected = np.sum([chance * np.array(returns) for chance, returns in endings], axis=0)
        chance, scale = sum(chance for chance, _ in endings), self._form.scale
        for player, entry in enumerate(self._entries(last)):
            ours, theirs = scale.outward_for(player, entry / chance), expected[player] / chance
            if not abs(ours - theirs) <= _ROUNDING * scale.spread:
                raise _Difference(
                    f"Histories that end like {history} pay player {player} {theirs:.10g} on "
                    f"average in OpenSpiel, but {ours:.10g} by our chances and payoffs."
                )

    def _checked_sequences(self, state: pyspiel.State, parent: int) -> list[int]:
        form, player, history = self._form, state.current_player(), state.history()
        if (sequences := self._index.sequences_at(state)) is None:
            raise _Difference(f"OpenSpiel can deal {history}, which we rule out.")
        decision, key = self._index.decision_at(state), form.handle.key(state, player)
        if decision.actions != state.legal_actions() or len(sequences) != len(decision.actions):
            raise _Difference(f"After {history} we have other legal actions than OpenSpiel.")
        if (ours := form.key_of(player, decision)) != key:
            raise _Difference(f"We take the information state {key!r} for {ours!r}.")
        self._require_one_set(state, sequences[0])
        is_choice = form.perfect_recall and len(sequences) > 1
        if is_choice and parent_of(form.treeplexes[player], sequences[0]) != parent:
            raise _Difference(f"We put {key!r} after another move than the player's last.")
        return sequences.tolist()

    def _require_one_set(self, state: pyspiel.State, first: int) -> None:
        player = state.current_player()
        key = self._form.handle.key(state, player)
        if self._first_sequences.setdefault((player, key), first) != first:
            raise _Difference(f"We tell apart histories with the information state {key!r}.")

    def _ending(self, history: list[int], last: list[int]) -> tuple[float, list[float]] | None:
        """A history's chance and returns in OpenSpiel, if it ends with the `last` sequences."""
        state, chance, latest = self._form.game.new_initial_state(), 1.0, self._empty.copy()
        for action in history:
            if state.is_chance_node():
                if not (chance := chance * self._chances(state).get(action, 0.0)):
                    return None
            elif len(actions := state.legal_actions()) > 1:
                if (sequences := self._index.sequences_at(state)) is None:
                    raise _Difference(f"OpenSpiel can deal {history}, which we rule out.")
                self._require_one_set(state, sequences[0])
                latest[state.current_player()] = sequences[actions.index(action)]
            state.apply_action(action)
        return (chance, state.returns()) if latest == last else None

    def _entries(self, last: list[int]) -> list[float]:
        """What the payoffs' product gives each of these sequences against the others."""
        form = self._form
        self._plan[:] = 0.0
        self._plan[last] = 1.0
        copy_ties(form.treeplexes, self._plan)
        all_utilities(form.problem, self._plan, self._utility)
        pool_ties(form.treeplexes, self._utility)
        return self._utility[last].tolist()

    def _chances(self, state: pyspiel.State) -> dict[int, float]:
        return dict(state.chance_outcomes()) if state.history() else self._first_chances

    def _draw(self, state: pyspiel.State) -> int:
        actions, totals = _running(self._chances(state)) if state.history() else self._first_totals
        return self._random.choices(actions, cum_weights=totals)[0]

    # Listing the first deal can take a second.
    @functools.cached_property
    def _first_chances(self) -> dict[int, float]:
        return dict(self._form.game.new_initial_state().chance_outcomes())

    @functools.cached_property
    def _first_totals(self) -> tuple[list[int], list[float]]:
        return _running(self._first_chances)


def _running(chances: dict[int, float]) -> tuple[list[int], list[float]]:
    return list(chances), list(itertools.accumulate(chances.values()))
