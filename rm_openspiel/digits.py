"""Writes numbers for readers: with the digits that are known, and no more."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

_MOST_DIGITS = 15
_FEWEST_DIGITS = 3  # With fewer, the bounds themselves say more.
_EXACT = Context(prec=1000)


def value_text(low: float, high: float, most: int = _MOST_DIGITS) -> str:
    """As many digits as every number between the bounds rounds to; or else both bounds."""
    bounds = Decimal(low), Decimal(high)
    if low == high:
        return f"{low + 0.0:.{most}g}"
    if low <= 0 <= high and -low <= 10 * high and high <= -10 * low:
        return f"0 ± {_text(Context(2, ROUND_CEILING).plus(max(map(abs, bounds))))}"
    leading = max(map(abs, bounds)).adjusted()
    for place in range(leading + 1 - most, leading + 2 - _FEWEST_DIGITS):
        if (rounded := _at(bounds[0], place)) == _at(bounds[1], place):
            return _text(rounded)
    place = (bounds[1] - bounds[0]).adjusted() - 1
    outward = _at(bounds[0], place, ROUND_FLOOR), _at(bounds[1], place, ROUND_CEILING)
    return "between {} and {}".format(*map(_text, outward))


def _at(value: Decimal, place: int, rounding: str | None = None) -> Decimal:
    return value.quantize(Decimal(1).scaleb(place), rounding, _EXACT)


def _text(value: Decimal) -> str:
    return f"{float(value) + 0.0:.{_MOST_DIGITS}g}"


def duration(value: float) -> str:
    for size, unit in (1e-3, "µs"), (1.0, "ms"):
        if value < 0.9995 * size:
            return f"{1000 * value / size:.3g} {unit}"
    return f"{value:.3g} s" if value < 100 else f"{value:,.0f} s"


def shape_text(shape: Sequence[int]) -> str:
    return "×".join(f"{size:,}" for size in shape)


def ratio(value: float) -> str:
    return f"{value:,.0f}×" if value >= 20 else f"{value:.{1 if value >= 1 else 2}f}×"
