"""Extragradient RM+ with a step size for each information set."""

import numpy as np

from rm_openspiel.algorithms.custom.solver import CustomSolver

Arrays = list[np.ndarray]


class AdaExRMPlusSolver(CustomSolver):
    """`exrm+`, in which each set divides its step by the root of its own sum `S`, as AdaGrad does.

    1. Where `S` is still 0, set it to `‖r(z)‖²`. Norms are over the set's actions.
    2. `h = Π(z + r(z)/√S)`, where `Π` projects onto `{v ≥ 0, Σv ≥ 1}`.
    3. `S ← S + ‖r(h) − r(z)‖²`, then `z ← Π(z + ½·r(h)/√S)`. Play `N(z)`.
    4. Every 10 iterations, if NashConv has fallen to a quarter since the last restart, `z ← N(z)`.

    Looking twice as far ahead as it moves damps the cycling. ExRM+ is from Cai et al. (ICLR 2025);
    these steps are ours, and have no theorem.

    >>> import rm_openspiel as rm
    >>> bool(rm.make_solver("ada-exrm+", "kuhn_poker").trace(1000)[-1] < 1e-9)
    True
    """

    algorithm = "ada-exrm+"

    def start(self) -> None:
        self.z = list(self.play)
        self.sums = [np.zeros(tree.size) for tree in self.treeplexes]
        self.gap, self.rounding = self.nash_conv(self.play), 1e-14 * self.largest_payoff

    def step(self) -> None:
        trees, here, trial = self.treeplexes, self.regrets_at(self.play), []
        for player, tree in enumerate(trees):
            sums = self.sums[player]
            self.sums[player] = np.where(sums > 0, sums, tree.sum(here[player] ** 2))
            trial.append(tree.normalize(self.moved(player, here[player])))

        ahead = self.regrets_at(trial)
        for player, tree in enumerate(trees):
            self.sums[player] += tree.sum((ahead[player] - here[player]) ** 2)
            self.z[player] = self.moved(player, ahead[player] / 2)
            self.play[player] = tree.normalize(self.z[player])

        if self.iteration % 10 == 9 and (gap := self.nash_conv(self.play)) < self.gap / 4:
            self.z, self.gap = list(self.play), gap

    def regrets_at(self, play: Arrays) -> Arrays:
        regrets = []
        for player, tree in enumerate(self.treeplexes):
            values = tree.backward(self.utilities(player, play), play[player])
            regret = values - tree.sum(values * play[player])
            # Dividing by √S would blow a first regret of mere rounding error up to a full step.
            is_real = tree.max(np.abs(regret)) > self.rounding
            regrets.append(regret * (is_real | (self.sums[player] > 0)))
        return regrets

    def moved(self, player: int, regrets: np.ndarray) -> np.ndarray:
        """`Π(z + regrets/√S)`."""
        tree, sums = self.treeplexes[player], self.sums[player]
        point = self.z[player] + regrets / np.sqrt(np.where(sums > 0, sums, np.inf))
        positive = np.maximum(point, 0)
        return np.where(tree.sum(positive) >= 1, positive, tree.project(point))
