"""Reward-transformed CFR+, whose last iterate converges."""

from numbers import Real
from typing import Any

import numpy as np

from rm_openspiel.algorithms.custom.solver import CustomSolver
from rm_openspiel.errors import GameError


class RTCFRPlusSolver(CustomSolver):
    """`cfr+`, with `μ·w·(σ_ref − σ)` added to each player's immediate utilities.

    The term pulls the play `σ` towards a reference `σ_ref`, which damps its cycling. The reference
    is moved to the play now and then, so that the pull vanishes in the end. From Ren et al.,
    "Efficient Last-Iterate Convergence in Regret Minimization via Adaptive Reward
    Transformation" (JMLR 2026).

    Args:
        mu: The strength of the pull, in the game's payoffs. By default, max|A| / 200.
        period: The reference moves after this many iterations.
        adaptive: It also moves as soon as NashConv has halved since it last did, and then
            `w = 2`. After a full period, `w` is 1 if NashConv has fallen and ½ if not.
            Without this, `w = 1`.

    >>> import rm_openspiel as rm
    >>> bool(rm.RTCFRPlusSolver("kuhn_poker").trace(2000)[-1] < 1e-6)
    True
    """

    algorithm = "rtcfr+"
    only_form = "sequence"
    average_power = 1

    def __init__(
        self,
        game: Any,
        mu: float | None = None,
        period: int = 200,
        adaptive: bool = True,
        **options: Any,
    ) -> None:
        if mu is not None and not (isinstance(mu, Real) and 0 <= mu < np.inf):
            raise GameError(f"mu must be a finite number, 0 or more; got {mu!r}.")
        if not (isinstance(period, Real) and period >= 1 and period % 1 == 0):
            raise GameError(f"period must be a whole number, 1 or more; got {period!r}.")
        if adaptive not in (False, True):
            raise GameError(f"adaptive is True or False; got {adaptive!r}.")
        self.period: int = int(period)
        self.adaptive: bool = bool(adaptive)
        super().__init__(game, **options)
        self.mu: float = self.largest_payoff / 200 if mu is None else float(mu)

    def start(self) -> None:
        self.totals = [np.zeros(tree.size) for tree in self.treeplexes]
        self.move_reference(1.0, self.nash_conv(self.play))

    def step(self) -> None:
        for player, tree in enumerate(self.treeplexes):
            play = self.play[player]
            pull = self.mu * self.weight * (self.reference[player] - play)
            values = tree.backward(self.utilities(player, self.play) + pull, play)
            regrets = values - tree.sum(values * play)
            self.totals[player] = np.maximum(self.totals[player] + regrets, 0)
            self.play[player] = tree.normalize(self.totals[player])

        self.age += 1
        gap = self.nash_conv(self.play) if self.adaptive else self.gap
        if gap < self.gap / 2:
            self.move_reference(2.0, gap)
        elif self.age >= self.period:
            self.move_reference(0.5 if self.adaptive and gap >= self.gap else 1.0, gap)

    def move_reference(self, weight: float, gap: float) -> None:
        self.reference, self.age = list(self.play), 0
        self.weight, self.gap = weight, gap
