"""Euclidean projections, one information set at a time."""

from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.kernels.batches import Batch
from rm_openspiel.kernels.jit import helper
from rm_openspiel.kernels.passes import everywhere
from rm_openspiel.kernels.simd import WIDTH
from rm_openspiel.kernels.vectors import positive_part


@everywhere
def project(batch: Batch, more: Any) -> None:
    """Projects each set onto the simplex, or else onto {v ≥ 0, Σv ≥ 1}, in place."""
    point, onto_simplex = more
    sets, stride = (1, 1) if batch.single else (min(batch.sets, WIDTH), batch.step)
    for i in range(sets):
        _project_set(point[batch.first + i :], stride, batch.actions, onto_simplex)


@helper
def _project_set(v: Floats, stride: int, actions: int, onto_simplex: bool) -> None:
    """Michelot's method: raise a threshold until the entries above it exceed it by 1 in all.

    Entries are taken relative to the largest, so that a huge step cannot swallow the 1.
    """
    top, mass = v[0], 0.0
    for a in range(actions):
        entry = v[np.uint64(a * stride)]
        top = entry if entry > top else top
        mass += entry if entry > 0.0 else 0.0

    threshold = -1.0
    if mass >= 1.0 and not onto_simplex:
        top = threshold = 0.0
    else:
        previous = actions + 1
        while True:
            total, above = 0.0, 0
            for a in range(actions):
                entry = v[np.uint64(a * stride)] - top
                total += entry if entry > threshold else 0.0
                above += entry > threshold
            if above >= previous:
                break
            threshold, previous = (total - 1.0) / above, above

    for a in range(actions):
        entry = v[np.uint64(a * stride)] - top
        v[np.uint64(a * stride)] = positive_part(entry - threshold)
