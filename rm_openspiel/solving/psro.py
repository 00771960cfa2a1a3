"""A meta-strategy method for OpenSpiel's PSRO."""

from typing import Any

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.forms.scale import constant_sum
from rm_openspiel.games.matrix import as_matrix
from rm_openspiel.solving.calls import solve


def psro_meta_solver(solver: Any, return_joint: bool = False) -> Any:
    """An equilibrium of the meta-game, for `PSROSolver(meta_strategy_method=...)`.

    Returns `[x, y]`; with `return_joint`, also their product distribution, flattened.

    >>> import rm_openspiel as rm
    >>> class Population:  # It stands in for the `PSROSolver`, which passes itself.
    ...     def get_meta_game(self):
    ...         return [[[3, -1], [-2, 4]], [[-3, 1], [2, -4]]]
    >>> [mixture.round(3).tolist() for mixture in rm.psro_meta_solver(Population())]
    [[0.6, 0.4], [0.5, 0.5]]
    """
    tables = solver.get_meta_game()
    if not isinstance(tables, list | tuple):
        tables = [tables, -np.asarray(tables)]
    if len(tables) != 2:
        raise GameError(f"The meta-game has {len(tables)} players, not two.")
    payoffs = as_matrix(tables[0])
    if constant_sum("The meta-game", (payoffs, as_matrix(tables[1]))) is None:
        raise GameError("The meta-game is not constant-sum, so nothing guarantees an equilibrium.")
    x, y = solve(payoffs, verify=False).strategies
    return ([x, y], np.outer(x, y).ravel()) if return_joint else [x, y]
