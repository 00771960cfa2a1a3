"""Each empirical claim of the paper, beside what a sweep measured."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rm_openspiel.experiments.paper.runs import (
    CYCLING,
    GAMES,
    GAP_FLOOR,
    RESTART_PAIRS,
    RESTART_STEP,
    STEP_FREE,
    STEPPED,
    Findings,
    Series,
    game_form,
)

_ON_PAR = 100  # Final gaps within this factor count as comparable.
_ALL = STEP_FREE + STEPPED


class Claim(NamedTuple):
    claim: str
    measured: str
    agrees: bool


def check_claims(findings: Findings) -> list[Claim]:
    return [*_last_iterates(findings), *_restarts(findings), _best_iterates(findings), *_sizes()]


def tuned_steps(findings: Findings) -> list[list[str]]:
    """A row per game: the best step size of each stepped algorithm."""
    return [
        [title, *(f"{findings.tuned(game, algorithm).step_size:g}" for algorithm in STEPPED)]
        for game, title in GAMES.items()
    ]


def _final(series: Series) -> float:
    return float(series.last[:, -1].mean())


def _arrival(series: Series) -> float:
    """When the last instance first reached the floor."""
    return max(iteration or np.inf for iteration in series.floor_at)


def _ending(series: Series) -> str:
    if _final(series) <= GAP_FLOOR * (1 + 1e-9):
        return f"floor at {_arrival(series):,.0f}"
    return f"{_final(series):.0e}"


def _last_iterates(findings: Findings) -> Iterator[Claim]:
    tuned = {game: {name: findings.tuned(game, name) for name in _ALL} for game in GAMES}
    finals = {game: {name: _final(tuned[game][name]) for name in _ALL} for game in GAMES}

    def endings(game: str, names: Iterable[str]) -> str:
        return "; ".join(f"{name} {_ending(tuned[game][name])}" for name in names)

    def on_par(game: str, names: Iterable[str]) -> bool:
        gaps = [finals[game][name] for name in names]
        return max(gaps) <= _ON_PAR * min(gaps)

    least = {name: tuned["3x3"][name].best.min() for name in CYCLING}
    yield Claim(
        "3×3: the gaps of rm+, alt-rm+ and prm+ stay near 0.1",
        "least gap: " + "; ".join(f"{name} {gap:.3f}" for name, gap in least.items()),
        min(least.values()) > 0.01,
    )
    fast = "alt-prm+", "exrm+", "sprm+"
    slowest = max(_arrival(tuned["3x3"][name]) for name in fast)
    yield Claim(
        "3×3: alt-prm+, exrm+ and sprm+ converge in about 1,000 iterations",
        endings("3x3", fast),
        slowest <= 2000,
    )
    yield Claim(
        "3×3: those three are slightly faster than eg and og",
        endings("3x3", ("eg", "og")),
        slowest < min(_arrival(tuned["3x3"][name]) for name in ("eg", "og")),
    )
    others = [name for name in _ALL if name != "rm+"]
    yield Claim("Kuhn: all but rm+ end on a par", endings("kuhn", _ALL), on_par("kuhn", others))
    others.remove("eg")
    yield Claim(
        "Goofspiel: eg alone reaches the floor; the rest, but for rm+, end on a par",
        endings("goofspiel", _ALL),
        on_par("goofspiel", others)
        and finals["goofspiel"]["eg"] <= GAP_FLOOR < min(finals["goofspiel"][n] for n in others),
    )
    random, leaders = finals["random"], ("exrm+", "sprm+", "eg")
    yield Claim(
        "Random: exrm+, sprm+ and eg far outdo rm+, alt-rm+ and prm+",
        endings("random", leaders + CYCLING),
        _ON_PAR * max(random[name] for name in leaders) < min(random[name] for name in CYCLING),
    )
    areas = {
        name: np.log(series.last.mean(axis=0)).sum() for name, series in tuned["random"].items()
    }
    yield Claim(
        "Random: alt-prm+ is the fastest",
        endings("random", ["alt-prm+"]),
        min(areas, key=areas.__getitem__) == "alt-prm+",
    )
    yield Claim(
        "Random: og is slow",
        endings("random", ["og"]),
        random["og"] > _ON_PAR * max(random[name] for name in leaders),
    )


def _restarts(findings: Findings) -> Iterator[Claim]:
    for game in "3x3", "random":
        runs = {name: findings.series(game, name, RESTART_STEP) for name in RESTART_PAIRS}
        firsts = {n: s._replace(last=s.last[:1], floor_at=s.floor_at[:1]) for n, s in runs.items()}
        arrivals = {name: (_arrival(series), _final(series)) for name, series in firsts.items()}
        fits = [_straightness(firsts[name]) for name in ("rs-exrm+", "rs-sprm+")]
        where = "3×3" if game == "3x3" else "One random game"
        yield Claim(
            f"{where}, η = {RESTART_STEP}: restarts converge linearly",
            "R² of log gap against iteration: rs-exrm+ {:.3f}; rs-sprm+ {:.3f}".format(*fits),
            min(fits) > 0.95,
        )
        yield Claim(
            f"{where}, η = {RESTART_STEP}: restarts are faster",
            "; ".join(f"{name} {_ending(series)}" for name, series in firsts.items()),
            all(arrivals[f"rs-{name}"] < arrivals[name] for name in ("exrm+", "sprm+")),
        )


def _straightness(series: Series) -> float:
    """How well a line fits the first instance's log gap, at evenly spaced iterations."""
    steps = np.linspace(1, series.floor_at[0] or series.iterations[-1], 200)
    logs = np.interp(steps, series.iterations, np.log(series.last[0]))
    return float(np.corrcoef(steps, logs)[0, 1] ** 2)


def _best_iterates(findings: Findings) -> Claim:
    series = [findings.tuned(game, name) for game in GAMES for name in ("exrm+", "sprm+")]
    scaled = np.array([(s.best * np.sqrt(s.iterations)).max(axis=0)[-1] for s in series])
    return Claim(
        "The best iterates of exrm+ and sprm+ fall at least like 1/√T",
        f"best gap × √T at the end is at most {scaled.max():.0e} on every game",
        bool(scaled.max() < 1),
    )


def _sizes() -> Iterator[Claim]:
    kuhn, goofspiel = game_form("kuhn"), game_form("goofspiel")
    positive, negative = (kuhn.matrix > 0).sum(), (kuhn.matrix < 0).sum()
    yield Claim("Kuhn is 27×64", "{}×{}".format(*kuhn.shape), kuhn.shape == (27, 64))
    yield Claim(
        "Kuhn has 690 nonzeros",
        f"{positive + negative:,}: {positive} positive and {negative} negative",
        bool(positive + negative == 690),
    )
    yield Claim(
        "Goofspiel is 72×7,808", "{:,}×{:,}".format(*goofspiel.shape), goofspiel.shape == (72, 7808)
    )
