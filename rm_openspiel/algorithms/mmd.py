"""Magnetic mirror descent, whose last iterate converges to a quantal response equilibrium."""

from numbers import Real
from typing import Any

import numpy as np

from rm_openspiel.algorithms.custom.solver import CustomSolver
from rm_openspiel.errors import GameError


class MMDSolver(CustomSolver):
    """MMD with dilated entropy and a uniform magnet, as OpenSpiel's `mmd_dilated.MMDDilatedEnt`.

    All players move at once. From the leaves up, an action has the value
    `q = (η·u + log σ) / (1 + η·α)`, plus `log Σ exp q` of each set that follows it.
    The new play is `σ ∝ exp q`. From Sokota et al. (ICLR 2023).

    It converges to the quantal response equilibrium of temperature `α`, not to a Nash equilibrium.

    Args:
        alpha: The temperature, in the game's payoffs. By default, max|A| / 10.
        step_size: `η`. By default, or for "theory", `α / max|A|²`.

    >>> import rm_openspiel as rm
    >>> solver = rm.MMDSolver("kuhn_poker", alpha=0.1, step_size=0.5)
    >>> solver.run(20)
    >>> round(solver.nash_conv(solver.play), 6)
    0.323885
    """

    algorithm = "mmd"
    caveat = (
        "Magnetic mirror descent converges to a quantal response equilibrium, not to a Nash "
        "equilibrium, so its exploitability stays above zero. A smaller alpha brings it nearer."
    )

    def __init__(self, game: Any, alpha: float | None = None, **options: Any) -> None:
        if alpha is not None and not (isinstance(alpha, Real) and 0 <= alpha < np.inf):
            raise GameError(f"alpha must be a finite number, 0 or more; got {alpha!r}.")
        super().__init__(game, **options)
        self.alpha = self.largest_payoff / 10 if alpha is None else float(alpha)
        if isinstance(self.step_size, float):
            self.eta = self.step_size
        elif self.alpha > 0:
            self.eta = self.alpha / self.largest_payoff / self.largest_payoff
        else:
            raise GameError("With alpha=0 the default step would be 0. Give a step_size.")

    @classmethod
    def takes_step_size(cls) -> bool:
        return True

    def start(self) -> None:
        # Logarithms are kept, since a probability that rounds to 0 could never recover.
        self.logs = [np.log(np.maximum(play, 1e-300)) for play in self.play]
        # `backward` sums over the copies of a set that forgets. This counts them.
        self.copies = [t.backward(np.ones(t.size), np.zeros(t.size)) for t in self.treeplexes]

    def step(self) -> None:
        old, moved = list(self.play), 0.0
        for player, tree in enumerate(self.treeplexes):
            gains = self.eta * self.utilities(player, old) + self.logs[player]
            q = tree.backward(gains / (1 + self.eta * self.alpha), reduce=soft_maximum)
            q /= self.copies[player]
            q -= tree.max(q)
            logs = q - np.log(tree.sum(np.exp(q)))
            change = np.abs(logs - self.logs[player]) / (1 - logs)
            moved = max(moved, change.max(initial=0.0))
            self.logs[player], self.play[player] = logs, np.exp(logs)
        # Each step closes about η·α of the distance that is left.
        self.at_rest = bool(moved < 1e-9 * min(self.eta * self.alpha, 1.0))


def soft_maximum(block: np.ndarray) -> np.ndarray:
    top = block.max(axis=1)
    return top + np.log(np.exp(block - top[:, None]).sum(axis=1))
