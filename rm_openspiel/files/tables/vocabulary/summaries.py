"""Rows and columns that sum up the others, as textbooks and pivot tables add them."""

import re

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.files.tables.vocabulary.names import are_kin

_STATISTICS = (
    r"(?:grand |sub)?totals?|sums?|min(?:imum|ima|s)?|max(?:imum|ima|s)?|m(?:ax[i-]?min|in[i-]?max)"
    r"|means?|averages?|avg|median|worst|best|lowest|highest|smallest|largest|all|security"
    r"|win rate|overall|guaranteed?|floor|ceiling|σ|∑"
    r"|summe|gesamt|somme|suma|mínimo|máximo"
)
_FILLER = (
    r"rows?|col(?:umn)?s?|of|the|in|per|each|case|level|payoffs?|values?|outcome"
    r"|gains?|loss(?:es)?|profits?|[ij]"
)
_SUMMARY = re.compile(rf"(?:(?:{_FILLER}) ?)*(?:{_STATISTICS})(?: ?(?:{_FILLER}))*")
# No strategy is called these, whatever the numbers beside them.
_NEVER_A_STRATEGY = re.compile(
    r"(?:grand |sub)?totals?|sum|m(?:ax[i-]?min|in[i-]?max)"
    r"|prob(?:abilit(?:y|ies))?|ev|emv|unnamed 0"
    rf"|expected (?:value|payoff)|(?:rows?|col(?:umn)?s?) ?(?:{_STATISTICS})(?: (?:{_FILLER}))*"
    rf"|(?:{_STATISTICS}) (?:of |in |per )?(?:the |each )?(?:rows?|col(?:umn)?s?)"
)
_MEANS = re.compile("mean|av|all|total|rate")
_LONGEST = 40


def _words(label: str) -> str:
    if len(label) > _LONGEST or label.startswith("'"):
        return ""
    return " ".join(re.sub(r"[_.:()]", " ", label.lower()).split())


def names_a_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(_words(label))) or names_no_strategy(label)


def names_no_strategy(label: str) -> bool:
    return bool(_NEVER_A_STRATEGY.fullmatch(_words(label)))


def _exact_statistic(line: Floats, others: Floats) -> str | None:
    """What the line holds of the `others`, if anything. Blank cells are NaN, and do not count."""
    with np.errstate(over="ignore", invalid="ignore"):
        statistics = np.fmin.reduce(others), np.fmax.reduce(others), np.nansum(others, 0)
        for name, values in zip(("minima", "maxima", "sums"), statistics, strict=True):
            if np.allclose(line, values, rtol=1e-9, atol=0):
                return name
    return None


def likeness_of_last(labels: list[str], lines: Floats) -> str | None:
    """How the last line resembles a summary, whatever it is called."""
    last, others = lines[-1], lines[:-1]
    if len(others) < 2 or last.min() == last.max() or are_kin(labels):
        return None
    if (statistic := _exact_statistic(last, others)) and not (others == last).all(1).any():
        return f"holds the {statistic} of the others"
    mixture = last.min() >= 0 and last.max() < 1 and np.isclose(last.sum(), 1)
    return "sums to 1, as probabilities do" if mixture and np.abs(others).max() > 1 else None


def is_summary(label: str, line: Floats, others: Floats) -> bool:
    """Whether the label names a statistic, and the line holds one of the `others`."""
    if len(others) < 2 or not names_a_summary(label):
        return False
    if _exact_statistic(line, others):
        return True
    with np.errstate(over="ignore", invalid="ignore"):
        if "median" in _words(label):
            return bool(np.allclose(line, np.median(others, 0), rtol=1e-9, atol=0))
        means = np.nansum(others, 0) / np.isfinite(others).sum(0)
        # A mean is rounded to the digits that are shown.
        digits = next((n for n in range(9) if (line.round(n) == line).all()), 9)
        close = np.abs(line - means) <= 0.5001 * 10.0**-digits
        return bool(_MEANS.search(_words(label)) and close.all())
