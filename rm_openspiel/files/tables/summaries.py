"""Rows and columns that sum up the others, as textbooks and pivot tables add them."""

import re

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.errors import GameError
from rm_openspiel.files.labelled import Note
from rm_openspiel.files.tables.amounts import amount
from rm_openspiel.files.tables.body import Body
from rm_openspiel.files.tables.grid import quoted
from rm_openspiel.files.tables.label_words import are_related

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
_COMMENTED_OUT = re.compile(r"#(?! of | ?\d+$)")
_MARKED_NUMBER = re.compile(r"[-−]?\d[\d.,]*")  # as in "[-1]" or "-1 ← maximin"
_MEANS = re.compile("mean|av|all|total|rate")
_LONGEST = 40
_REMEDY = "If it is a strategy, put an apostrophe before its name. Otherwise delete it."


def _words(label: str) -> str:
    if len(label) > _LONGEST or label.startswith("'"):
        return ""
    return " ".join(re.sub(r"[_.:()]", " ", label.lower()).split())


def names_a_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(_words(label))) or _names_no_strategy(label)


def _names_no_strategy(label: str) -> bool:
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
    if len(others) < 2 or last.min() == last.max() or are_related(labels):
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


def without_summaries(body: Body, payoffs: Floats, mark: str) -> Floats:
    """Takes off the last rows and columns that are named as summaries, and prove to be."""
    rows, columns = body.row_labels or [], body.column_labels or []
    if (_first_summary(rows), _first_summary(columns)) == (len(rows), len(columns)):
        return payoffs
    values, (height, width) = payoffs.copy(), payoffs.shape
    for row, column in np.argwhere(np.isnan(values)):
        if marked := _MARKED_NUMBER.search(body.rows[row].cell(body.first + column)):
            values[row, column] = amount(marked[0], mark)

    # Where two summaries cross, the cells are often blank, so each side is judged without them.
    if columns:
        start = body.rows[0].margin + body.first + 1
        places = [f"column {start + n}" for n in range(width)]
        lines = values[: _first_summary(rows) or height].T
        width = _count_strategies(columns, lines, places, body.notes)
    if rows:
        places = [f"row {row.line}" for row in body.rows]
        height = _count_strategies(rows, values[:, :width], places, body.notes)
    body.rows, body.stop = body.rows[:height], body.first + width
    del rows[height:], columns[width:]
    return payoffs[:height, :width].copy()


def _first_summary(labels: list[str]) -> int:
    """Where the last labels start that are blank or name a summary. One strategy always stays."""
    count = len(labels)
    while count > 1 and (not labels[count - 1] or names_a_summary(labels[count - 1])):
        count -= 1
    return count


def _count_strategies(
    labels: list[str], lines: Floats, places: list[str], notes: list[Note]
) -> int:
    def adds_nothing(index: int, kept: int) -> bool:
        label, line = labels[index], lines[index]
        return is_summary(label, line, lines[:kept]) if label else bool(np.isnan(line).all())

    for count in range(_first_summary(labels), len(labels)):
        if all(adds_nothing(index, count) for index in range(count, len(labels))):
            notes += [
                Note(f"Skipped {where}, {label!r}, a summary of the others. {_REMEDY}", True)
                for where, label in zip(places[count:], labels[count:], strict=True)
                if label
            ]
            return count
        if _names_no_strategy(labels[count]):
            where = places[count].capitalize()
            raise GameError(f"{where} looks like totals or a summary, {labels[count]!r}. {_REMEDY}")
    return len(labels)


def check_strategies(side: str, labels: list[str], lines: Floats, doubts: list[str]) -> None:
    """Warns of rows or columns that were read as strategies, but may be something else."""
    reasons = dict.fromkeys(
        filter(_names_no_strategy, labels), "is named like a summary or an index"
    )
    if side == "row" and not all(label.startswith("#") for label in labels):
        reasons |= dict.fromkeys(filter(_COMMENTED_OUT.match, labels), "may be commented out")
    if labels and (likeness := likeness_of_last(labels, lines)):
        reasons[labels[-1]] = likeness
    doubts += [
        f"The {side} {quoted(label)} {reason}, but was read as payoffs. {_REMEDY}"
        for label, reason in reasons.items()
        if not label.startswith("'")
    ]
