"""The paper's rules as a researcher would first write them: the peer for compiled iterations."""

from collections.abc import Iterator

import numpy as np

from rm_openspiel.arrays import Floats

Pair = list[Floats]


def iterates(algorithm: str, matrix: Floats, step: float) -> Iterator[Pair]:
    """Yields the last iterate after each iteration. No average is kept."""
    if algorithm.removeprefix("alt-") in ("rm+", "prm+"):
        return _matching(matrix, "alt" in algorithm, "prm" in algorithm)
    optimistic = algorithm.endswith(("sprm+", "og"))
    return _stepped(matrix, step, optimistic, "rm" not in algorithm, algorithm.startswith("rs"))


def _utility(matrix: Floats, pair: Pair, player: int) -> Floats:
    return -(pair[0] @ matrix) if player else matrix @ pair[1]


def _normalised(v: Floats) -> Floats:
    total = v.sum()
    return v / total if total > 0 else np.full(len(v), 1 / len(v))


def _matching(matrix: Floats, alternating: bool, predictive: bool) -> Iterator[Pair]:
    cumulative = [np.zeros(size) for size in matrix.shape]
    pair = [_normalised(v) for v in cumulative]
    while True:
        seen = pair if alternating else list(pair)
        for player in range(2):
            utility = _utility(matrix, seen, player)
            regret = utility - pair[player] @ utility
            weights = cumulative[player] = np.maximum(cumulative[player] + regret, 0)
            pair[player] = _normalised(np.maximum(weights + regret, 0) if predictive else weights)
        yield pair


def _stepped(
    matrix: Floats, step: float, optimistic: bool, gradient: bool, restarts: bool
) -> Iterator[Pair]:
    def field(point: Pair) -> Pair:
        pair = point if gradient else [v / v.sum() for v in point]
        utilities = [_utility(matrix, pair, player) for player in range(2)]
        return utilities if gradient else [u - p @ u for p, u in zip(pair, utilities, strict=True)]

    def project(v: Floats) -> Floats:
        if not gradient and (clipped := np.maximum(v, 0)).sum() >= 1:
            return clipped
        thresholds = (np.cumsum(np.sort(v)[::-1]) - 1) / np.arange(1, len(v) + 1)
        return np.maximum(v - thresholds.max(), 0)

    def moved(point: Pair, direction: Pair) -> Pair:
        return [project(v + step * d) for v, d in zip(point, direction, strict=True)]

    def distance(a: Pair, b: Pair) -> float:
        return float(np.linalg.norm(np.concatenate(a) - np.concatenate(b)))

    point = [np.full(size, 1 / size) for size in matrix.shape]
    direction, level = field(point), 4.0 if optimistic else 2.0
    while True:
        trial = moved(point, direction if optimistic else field(point))
        direction = field(trial)
        old, point = point, moved(point, direction)
        if restarts and distance(trial, old) + (optimistic and distance(point, trial)) <= level:
            point, level = [v / v.sum() for v in point], level / 2
            direction = field(point) if optimistic else direction
        yield trial if optimistic and gradient else [v / v.sum() for v in point]
