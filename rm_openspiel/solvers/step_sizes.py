"""Where a stepped method starts: its step size and its first restart threshold."""

import math
import numbers
from typing import Any

import numpy as np

from rm_openspiel.adapters.normal_form import Form, NormalForm
from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.kernels.problem import all_utilities
from rm_openspiel.kernels.stepped import Stepped

StepSize = float | str | None

_MAX_STEP = 1e100  # in the kernels' units; below it, no sum of squares can overflow
_SMALL_SIDE = 64


def require_step_size(step_size: Any) -> StepSize:
    """Returns the step size, with any kind of number made a plain float."""
    is_number = isinstance(step_size, numbers.Real) and not isinstance(step_size, bool)
    is_named = isinstance(step_size, str | None) and step_size in (None, "theory")
    if not (is_named or (is_number and 0 < step_size < math.inf)):
        raise GameError(
            "The step size must be a positive number or 'theory', or be left out for adaptive "
            f"steps; got {step_size!r}."
        )
    return step_size if is_named else float(step_size)


def first_step(form: Form, rule: Stepped, step_size: StepSize) -> float:
    """The first step size, in the kernels' units."""
    scale = form.scale
    if step_size is None:
        return 2 * scale.unit / scale.spread if scale.spread else 1.0
    if step_size == "theory":
        if not isinstance(form, NormalForm) or not form.sequence_form.zero_sum:
            raise GameError(
                "The theoretical step size exists only in the normal form of a zero-sum game. "
                "Use that form, give a number, or leave the step size out."
            )
        return 1 / ((8 if rule.optimistic else math.sqrt(2)) * (_lipschitz(form, rule) or 1.0))
    step = float(step_size) * scale.unit
    if step > _MAX_STEP:
        raise GameError(f"The step size {step_size:g} would overflow. Try {1 / scale.unit:g}.")
    return step


def first_restart_level(form: Form, rule: Stepped, step: float) -> float:
    """The paper's threshold at k = 1: 8/2 if optimistic, otherwise ρ/2."""
    if rule.optimistic:
        return 4.0
    constant = rule.restarts and not rule.adaptive
    if constant and isinstance(form, NormalForm) and form.sequence_form.zero_sum:
        product = step * _lipschitz(form, rule)
        if product < 1:
            return 2 / math.sqrt(1 - product**2)
    return 2.0  # Where the paper's ρ is undefined, its limit for small steps.


def _lipschitz(form: NormalForm, rule: Stepped) -> float:
    norm = _spectral_norm(form)
    return norm if rule.gradient else math.sqrt(6) * norm * max(form.shape)


def _spectral_norm(form: NormalForm) -> float:
    """‖A‖₂ in the kernels' units, from products alone: the matrix may be too big to build."""
    shift = form.scale.offset / form.scale.unit
    side = int(form.shape[1] < form.shape[0])
    size = form.shape[side]

    def product(player: int, vector: Floats) -> Floats:
        """A·vector for player 0, and Aᵀ·vector for player 1."""
        plan, out = np.zeros((2, form.trees[1].stop))
        plan[form.trees[1 - player].start :][: len(vector)] = vector
        all_utilities(form.problem, plan, out)
        result: Floats = out[form.trees[player].start :][: form.shape[player]]
        return (-result if player else result) + shift * vector.sum()

    def gram(vector: Floats) -> Floats:
        return product(side, product(1 - side, vector.ravel()))

    if size <= _SMALL_SIDE:
        return math.sqrt(np.linalg.eigvalsh([gram(unit) for unit in np.eye(size)])[-1])
    from scipy.sparse.linalg import LinearOperator, eigsh

    start = np.random.default_rng(0).standard_normal(size)
    if not gram(start).any():
        return 0.0
    operator = LinearOperator((size, size), gram, dtype=np.float64)
    return math.sqrt(eigsh(operator, k=1, v0=start, return_eigenvectors=False)[0])
