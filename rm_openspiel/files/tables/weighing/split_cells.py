"""Rows with more cells than the header has labels, because each payoff was split in parts."""

import itertools
import math
import re
from collections.abc import Callable

from rm_openspiel.errors import GameError
from rm_openspiel.files.tables.vocabulary.amounts import amount, either_amount, is_amount
from rm_openspiel.files.tables.vocabulary.grid import Row
from rm_openspiel.files.tables.vocabulary.options import TableOptions, option
from rm_openspiel.files.tables.weighing.outline import Outline

Joiner = Callable[[list[str], int], list[str] | None]

_GROUP = re.compile(r"\d{3}(?!\d)")
_MOST_WAYS = 5000


def rejoined(
    header: Row | None,
    count: int,
    body: list[Row],
    first: int,
    outline: Outline,
    options: TableOptions,
) -> list[Row]:
    """The rows with `count` payoffs each: pairs, or numbers that had a comma in them."""
    cells = [row.in_full().cells[first : row.stop] for row in body]
    joiners: dict[tuple[str, str | bool], Joiner] = {}
    if options.pairs is not False:
        joiners["pairs", True] = _as_pairs
    if outline.grid.separator == "," and not options.pairs:
        joiners |= {("decimal", "."): _as_thousands, ("decimal", ","): _as_decimals}
    readings = {}
    for choice, join in joiners.items():
        if all(joined := [join(row, count) for row in cells]):
            readings[choice] = joined

    asked = [choice for choice in readings if getattr(options, choice[0]) == choice[1]]
    if not asked and list(readings) == [("pairs", True)] and _sum_is_constant(cells):
        asked = list(readings)
    if asked:
        return [
            Row(row.line, row.cells[:first] + (joined or []))
            for row, joined in zip(body, readings[asked[0]], strict=True)
        ]
    widest = max(body, key=lambda row: row.stop)
    if header is None:
        raise GameError(f"The cells of rows {body[0].line} to {body[-1].line} do not make pairs.")
    meanings = {True: "pairs of payoffs", ".": "commas between thousands", ",": "decimal commas"}
    advice = [f"For {meanings[value]}, pass {option(name, value)}." for name, value in readings]
    if not readings and outline.grid.separator == ",":
        advice.append("Put numbers that have commas in quotes.")
    raise GameError(
        f"Row {header.line} has {count} column label(s), but row {widest.line} has "
        f"{widest.stop - first} cells of payoffs. {' '.join(advice)} If each cell is one payoff, "
        "give each column a label, and delete any summary.".replace("  ", " ")
    )


def may_group_thousands(body: list[Row], first: int, count: int) -> bool:
    """Whether putting commas back between thousands leaves `count` payoffs in every row."""
    return all(_as_thousands(row.in_full().cells[first : row.stop], count) for row in body)


def _sum_is_constant(cells: list[list[str]]) -> bool:
    values = [either_amount(cell) or 0.0 for row in cells for cell in row]
    sums = [a + b for a, b in zip(values[::2], values[1::2], strict=True)]
    return len(sums) > 1 and all(math.isclose(total, sums[0]) for total in sums)


def _as_pairs(cells: list[str], count: int) -> list[str] | None:
    if len(cells) != 2 * count or any(re.match(r"0\d", c) or not is_amount(c) for c in cells):
        return None
    return [f"({a}; {b})" for a, b in zip(cells[::2], cells[1::2], strict=True)]


def _as_thousands(cells: list[str], count: int) -> list[str] | None:
    return _only_way(cells, count, ".", [bool(_GROUP.match(cell)) for cell in cells])


def _as_decimals(cells: list[str], count: int) -> list[str] | None:
    if len(cells) == 2 * count:
        return _only_way(cells, count, ",", [n % 2 == 1 for n in range(len(cells))])
    return _only_way(cells, count, ",", [cell[:1].isdigit() for cell in cells])


def _only_way(cells: list[str], count: int, mark: str, may_follow: list[bool]) -> list[str] | None:
    """The numbers, if there is just one way to put commas back that leaves `count` of them."""
    places, commas = [n for n in range(1, len(cells)) if may_follow[n]], len(cells) - count
    if commas < 0 or math.comb(len(places), commas) > _MOST_WAYS:
        return None
    ways = []
    for chosen in map(set, itertools.combinations(places, commas)):
        starts = [n for n in range(len(cells) + 1) if n not in chosen]
        numbers = [",".join(cells[a:b]) for a, b in itertools.pairwise(starts)]
        if all(amount(n, mark) is not None and not re.match(r"0\d", n) for n in numbers):
            ways.append(numbers)
    return ways[0] if len(ways) == 1 else None
