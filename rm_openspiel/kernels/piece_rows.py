"""What a pass over pieces does at a matrix of sequences: a row an action, a column a set.

The matrix's `state` is its first sequence, its columns and its actions. Its `place` in the scratch
is its first row's, the stride, and that of the row that leads there. The scratch's rows are padded
to whole vectors, which are like `zero`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.jit import helper
from rm_openspiel.kernels.regret_matching import Factors, matched
from rm_openspiel.kernels.simd import load, maximum, splat, store, where_positive, width_of

UPDATE, EXPECT, BEST, CHOOSE = range(4)  # what a pass does at the player's own decisions


class Job(NamedTuple):
    """The three vectors have an entry for each sequence of each piece, of both players."""

    player: int
    mode: int
    play: Floats  # Each set is played in proportion to its positive entries.
    regrets: Floats  # CHOOSE writes a best response here.
    average: Floats  # UPDATE adds the opponent's plan here. For BEST, see `respond`.
    decay: float  # The average is first multiplied by this: growing weights would overflow float32.
    factors: Factors
    tiny: float  # A sum of weights up to this counts as zero, since it has no reciprocal.


def with_vectors(job: Job, change: Callable[[Any], Any]) -> Job:
    return job._replace(
        play=change(job.play), regrets=change(job.regrets), average=change(job.average)
    )


@helper(forceinline=True)
def spread(job: Job, state: Any, plans: Floats, place: Any, zero: Any) -> None:
    """Shares out the opponent's reach among the actions."""
    (first, columns, actions), (start, stride, parent) = state, place
    width, decay, even = width_of(zero), splat(job.decay, zero), splat(1.0 / actions, zero)
    for k in range(0, columns, width):
        reach, total = load(plans, parent + k, width, zero), zero
        for action in range(actions):
            total = total + _played(job, first + action * columns + k, columns - k, zero)
        is_played = total - splat(job.tiny, zero)
        share = where_positive(is_played, reach / total, zero)
        otherwise = where_positive(is_played, zero, reach * even)
        for action in range(actions):
            at = first + action * columns + k
            plan = _played(job, at, columns - k, zero) * share + otherwise
            store(plans, start + action * stride + k, width, plan)
            if job.mode == UPDATE:
                earlier = load(job.average, at, columns - k, zero)
                store(job.average, at, columns - k, decay * earlier + plan)


@helper(forceinline=True)
def match(job: Job, state: Any, values: Floats, place: Any, zero: Any) -> None:
    """Adds the value of the player's play to the row that leads there. UPDATE matches regrets."""
    (first, columns, actions), (start, stride, parent) = state, place
    width, even = width_of(zero), splat(1.0 / actions, zero)
    for k in range(0, columns, width):
        total = weighted = plain = zero
        for action in range(actions):
            weight = _played(job, first + action * columns + k, columns - k, zero)
            earned = load(values, start + action * stride + k, width, zero)
            total, weighted, plain = total + weight, weighted + weight * earned, plain + earned
        value = where_positive(total - splat(job.tiny, zero), weighted / total, plain * even)
        store(values, parent + k, width, load(values, parent + k, width, zero) + value)
        for action in range(actions if job.mode == UPDATE else 0):
            at, regret = (
                first + action * columns + k,
                load(values, start + action * stride + k, width, zero) - value,
            )
            kept, play = matched(load(job.regrets, at, columns - k, zero), regret, job.factors)
            store(job.regrets, at, columns - k, kept)
            if job.factors[2]:  # Without a prediction, `play` is the regrets themselves.
                store(job.play, at, columns - k, play)


@helper(forceinline=True)
def respond(job: Job, state: Any, values: Floats, place: Any, zero: Any) -> None:
    """Adds the value of the best action to the row that leads there.

    `job.average` is empty, or has the probabilities of fixed decisions and zeros elsewhere.
    """
    (first, columns, actions), (start, stride, parent) = state, place
    width = width_of(zero)
    for k in range(0, columns, width):
        best, left = load(values, start + k, width, zero), splat(1.0, zero)
        for action in range(1, actions):
            best = maximum(best, load(values, start + action * stride + k, width, zero))
        if len(job.average):
            total = weighted = zero
            for action in range(actions):
                weight = load(job.average, first + action * columns + k, columns - k, zero)
                earned = load(values, start + action * stride + k, width, zero)
                total, weighted = total + weight, weighted + weight * earned
            best = where_positive(total, weighted / total, best)
        store(values, parent + k, width, load(values, parent + k, width, zero) + best)
        for action in range(actions if job.mode == CHOOSE else 0):
            short = best - load(values, start + action * stride + k, width, zero)
            chosen = where_positive(short, zero, left)
            store(job.regrets, first + action * columns + k, columns - k, chosen)
            left = left - chosen


@helper(forceinline=True)
def _played(job: Job, at: int, count: int, zero: Any) -> Any:
    weight = load(job.play, at, count, zero)
    return where_positive(weight, weight, zero)
