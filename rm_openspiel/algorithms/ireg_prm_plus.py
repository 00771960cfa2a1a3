"""Scale-invariant predictive regret matching, which needs no step size."""

import numpy as np

from rm_openspiel.algorithms.custom.solver import CustomSolver


class IREGPRMPlusSolver(CustomSolver):
    """Increasing-regret extragradient PRM+. Each set holds `R ≥ 0`, at first 0, and `x̃ = N(R)`.

    1. Predict `m`, the values when all play `x̃`. While `R = 0`, take `m = q = 0` and `x = x̃`.
    2. `q = R + m − γ`, where the number `γ` makes `‖[q]⁺‖₂ = ‖R‖₂`. Play `x = N([q]⁺)`.
    3. With `u` the values when all play `x`, `R ← [q + (u − m) − ⟨u − m, x⟩]⁺`.
       If that is 0, `x̃ = x`.

    From Zhang, Anagnostides and Sandholm (arXiv 2510.04407). On a tree it runs at each set on
    counterfactual values, where we claim nothing for it.

    >>> import rm_openspiel as rm
    >>> bool(rm.make_solver("ireg-prm+", [[2, -1], [-1, 1]]).trace(300)[-1] < 1e-9)
    True
    """

    algorithm = "ireg-prm+"

    def start(self) -> None:
        self.totals = [np.zeros(tree.size) for tree in self.treeplexes]
        self.guess = list(self.play)

    def step(self) -> None:
        predictions, shifted = [], []
        for player, tree in enumerate(self.treeplexes):
            totals, guess = self.totals[player], self.guess[player]
            has_regret = tree.sum(totals) > 0
            m = has_regret * tree.backward(self.utilities(player, self.guess), guess)
            q = tree.map(shifted_to_norm, totals + m, totals)
            self.play[player] = np.where(has_regret, tree.normalize(np.maximum(q, 0)), guess)
            predictions.append(m)
            shifted.append(q)

        for player, tree in enumerate(self.treeplexes):
            play = self.play[player]
            surprise = tree.backward(self.utilities(player, self.play), play) - predictions[player]
            totals = np.maximum(shifted[player] + surprise - tree.sum(surprise * play), 0)
            self.totals[player] = totals
            self.guess[player] = np.where(tree.sum(totals) > 0, tree.normalize(totals), play)


def shifted_to_norm(v: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Each row of `v`, less the number that gives its positive part the norm of `totals`' row."""
    v = v - v.max(axis=1, keepdims=True)  # A large common part would cost digits below.
    norm = np.square(totals).sum(axis=1, keepdims=True)
    ranked, k = -np.sort(-v, axis=1), np.arange(1, v.shape[1] + 1)
    # An entry stays positive if a shift down to it would leave less than the norm.
    left = np.cumsum(ranked**2, axis=1) - 2 * ranked * np.cumsum(ranked, axis=1) + k * ranked**2
    kept = left <= norm
    count = kept.sum(axis=1, keepdims=True)
    mean = (ranked * kept).sum(axis=1, keepdims=True) / count
    scatter = np.square((ranked - mean) * kept).sum(axis=1, keepdims=True)
    return v - mean + np.sqrt(np.maximum(norm - scatter, 0) / count)
