"""Where a stepped method starts: its step size and its first restart threshold."""

import math
import numbers
from typing import TYPE_CHECKING, Any

from rm_openspiel.errors import GameError

if TYPE_CHECKING:
    from rm_openspiel.algorithms.engine import StepSize
    from rm_openspiel.algorithms.stepped import Stepped
    from rm_openspiel.forms.form import Form

_MAX_STEP = 1e100  # in the kernels' units; below it, no sum of squares can overflow


def require_step_size(step_size: Any) -> "StepSize":
    """Returns the step size, with any kind of number made a plain float."""
    if step_size is None:
        return None
    is_number = isinstance(step_size, numbers.Real) and not isinstance(step_size, bool)
    is_named = isinstance(step_size, str) and step_size == "theory"
    if not (is_named or (is_number and 0 < step_size < math.inf)):
        raise GameError(
            "The step size must be a positive number or 'theory', or be left out for adaptive "
            f"steps; got {step_size!r}."
        )
    return step_size if is_named else float(step_size)


def first_step(form: "Form", rule: "Stepped", step_size: "StepSize") -> float:
    """The first step size, in the kernels' units."""
    scale = form.scale
    if step_size is None:
        return 2 * scale.unit / scale.spread if scale.spread else 1.0
    if step_size == "theory":
        if (lipschitz := _lipschitz(form, rule)) is None:
            raise GameError(
                "The theoretical step size exists only in the normal form of a zero-sum game. "
                "Use that form, give a number, or leave the step size out."
            )
        return 1 / ((8 if rule.optimistic else math.sqrt(2)) * (lipschitz or 1.0))
    step = float(step_size) * scale.unit
    if step > _MAX_STEP:
        raise GameError(f"The step size {step_size:g} would overflow. Try {1 / scale.unit:g}.")
    return step


def first_restart_level(form: "Form", rule: "Stepped", step: float) -> float:
    """The paper's threshold at k = 1: 8/2 if optimistic, otherwise ρ/2."""
    if rule.optimistic:
        return 4.0
    lipschitz = _lipschitz(form, rule) if rule.restarts and not rule.adaptive else None
    if lipschitz is not None and step * lipschitz < 1:
        return 2 / math.sqrt(1 - (step * lipschitz) ** 2)
    return 2.0  # Where the paper's ρ is undefined, its limit for small steps.


def _lipschitz(form: "Form", rule: "Stepped") -> float | None:
    norm = form.spectral_norm()
    return norm if rule.gradient or norm is None else math.sqrt(6) * norm * max(form.shape)
