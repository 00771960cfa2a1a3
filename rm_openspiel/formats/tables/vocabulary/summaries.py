"""Rows and columns that sum up the others, as textbooks and pivot tables add them."""

import re

import numpy as np

from rm_openspiel.arrays import Floats

_STATISTICS = (
    r"(?:grand |sub)?totals?|sums?|min(?:imum|ima|s)?|max(?:imum|ima|s)?|m(?:ax[i-]?min|in[i-]?max)"
    r"|means?|averages?|avg|median|worst|best|lowest|highest|smallest|largest|all|security"
    r"|guaranteed?|summe|gesamt|somme|suma|mínimo|máximo"
)
_FILLER = r"rows?|col(?:umn)?s?|of|the|in|per|each|case|level|payoffs?|values?|outcome|[ij]"
_SUMMARY = re.compile(rf"(?:(?:{_FILLER}) ?)*(?:{_STATISTICS})(?: ?(?:{_FILLER}))*")
# No strategy is called these, whatever the numbers beside them.
_NEVER_A_STRATEGY = re.compile(
    r"(?:grand |sub)?totals?|sum|m(?:ax[i-]?min|in[i-]?max)|prob(?:abilit(?:y|ies))?|ev|emv"
    rf"|expected (?:value|payoff)|(?:rows?|col(?:umn)?s?) ?(?:{_STATISTICS})(?: (?:{_FILLER}))*"
    rf"|(?:{_STATISTICS}) (?:of |in |per )?(?:the |each )?(?:rows?|col(?:umn)?s?)"
)
_MEANS = re.compile("mean|av|all|total")
_LONGEST = 40


def _words(label: str) -> str:
    if len(label) > _LONGEST or label.startswith("'"):
        return ""
    return " ".join(re.sub(r"[_.:()]", " ", label.lower()).split())


def names_a_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(_words(label))) or names_no_strategy(label)


def names_no_strategy(label: str) -> bool:
    return bool(_NEVER_A_STRATEGY.fullmatch(_words(label)))


def is_summary(label: str, line: Floats, others: Floats) -> bool:
    """Whether the label names a statistic, and the line holds one of the `others`."""
    if len(others) < 2 or not names_a_summary(label):
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        exact = others.min(0), others.max(0), others.sum(0)
        if any(np.allclose(line, statistic, rtol=1e-9, atol=0) for statistic in exact):
            return True
        if "median" in _words(label):
            return bool(np.allclose(line, np.median(others, 0), rtol=1e-9, atol=0))
        # A mean is rounded to the digits that are shown.
        digits = next((n for n in range(9) if (line.round(n) == line).all()), 9)
        close = np.abs(line - others.mean(0)) <= 0.5001 * 10.0**-digits
        return bool(_MEANS.search(_words(label)) and close.all())
