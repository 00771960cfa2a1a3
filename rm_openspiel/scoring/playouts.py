"""Checks our figures for a game too large to walk, by playing it in OpenSpiel."""

import itertools
import math
import random

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.responses import best_replies, earnings_of, with_replies
from rm_openspiel.forms.sequence_form import SequenceForm

GAMES = 20_000  # for each figure
_STANDARD_ERRORS = 5
# An outcome that should turn up this often may be missed by the sample, and so by its error.
_UNSEEN = 10


def sampled_disagreement(form: SequenceForm, behaviour: Floats) -> str:
    """Plays the policy, and each best response against it. Empty if all earn what we say."""
    earnings, replies = earnings_of(form, behaviour), best_replies(form, behaviour)
    dealer = _Dealer(form)
    trials = [("the policy earns player 0", 0, earnings.values[0])]
    trials += [
        (f"player {n}'s best response earns", n, b) for n, b in enumerate(earnings.best_values)
    ]
    for number, (subject, player, expected) in enumerate(trials):
        profile = with_replies(form, behaviour, player, replies) if number else behaviour
        if not form.perfect_recall:  # The bound is for a player who remembers.
            expected = earnings_of(form, profile).values[player]
        returns = np.array([dealer.play(profile)[player] for _ in range(GAMES)])
        slack = _STANDARD_ERRORS * returns.std() / math.sqrt(GAMES)
        slack += _UNSEEN * form.scale.spread / GAMES
        if not abs(returns.mean() - expected) <= slack:
            return (
                f"In {GAMES:,} games in OpenSpiel, {subject} {returns.mean():.6g} ± {slack:.2g}, "
                f"and by our figures {expected:.6g}. That disagrees by more than sampling error, "
                "so the result does not count as converged."
            )
    return ""


class _Dealer:
    def __init__(self, form: SequenceForm) -> None:
        self._index, self._root = form.index, form.game.new_initial_state()
        self._random = random.Random(0)
        # Listing the first deal can take a second.
        self._first = (
            _cumulative(self._root.chance_outcomes()) if self._root.is_chance_node() else None
        )

    def play(self, behaviour: Floats) -> list[float]:
        """One game's returns."""
        state, outcomes = self._root.clone(), self._first
        while not state.is_terminal():
            if state.is_chance_node():
                actions, totals = outcomes or _cumulative(state.chance_outcomes())
            else:
                actions = state.legal_actions()
                totals = behaviour[self._index.sequences_at(state)].cumsum().tolist()
            state.apply_action(self._random.choices(actions, cum_weights=totals)[0])
            outcomes = None
        return state.returns()


def _cumulative(outcomes: list[tuple[int, float]]) -> tuple[list[int], list[float]]:
    return [action for action, _ in outcomes], list(itertools.accumulate(p for _, p in outcomes))
