"""Rows with more cells than the table has columns, because each payoff was split in parts."""

import itertools
import math
import re

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.files.tables.amounts import amount, either_amount, is_amount
from rm_openspiel.files.tables.grid import Row
from rm_openspiel.files.tables.table_options import AmbiguousTable, TableOptions, advice

_MEANINGS = {True: "pairs of payoffs", ".": "commas between thousands", ",": "decimal commas"}
_MOST_WAYS = 5000


def rejoined(
    rows: list[Row],
    first: int,
    count: int,
    header: Row | None,
    separator: str,
    options: TableOptions,
) -> list[Row]:
    """The rows with `count` payoffs each: pairs, or numbers that had a comma in them."""
    cells = [row.cells[first : row.width] for row in rows]
    ways: dict[tuple[str, str | bool], list[list[str]]] = {}  # by the option that asks for each
    if options.pairs is not False:
        ways["pairs", True] = [_as_pairs(row, count) for row in cells]
    for mark in ".," if separator == "," and not options.pairs else "":
        ways["decimal", mark] = [_as_numbers(row, count, mark) for row in cells]
    ways = {choice: way for choice, way in ways.items() if all(way)}
    evident = list(ways) == [("pairs", True)] and _sum_is_constant(cells)
    for (name, value), way in ways.items():
        if evident or getattr(options, name) == value:
            joined = zip(rows, way, strict=True)
            return [Row(row.line, row.cells[:first] + new, row.margin) for row, new in joined]
    if header is None:
        raise GameError(f"The cells of rows {rows[0].line} to {rows[-1].line} do not make pairs.")
    widest = max(rows, key=lambda row: row.width)
    fault = (
        f"Row {header.line} has {count} column label(s), but row {widest.line} has "
        f"{widest.width - first} cells of payoffs. If each cell is one payoff, give each column a "
        "label, and delete any summary."
    )
    if remedies := [advice(name, {_MEANINGS[value]: value}) for name, value in ways]:
        raise AmbiguousTable(" ".join([fault, *remedies]))
    raise GameError(fault + (" Put numbers that have commas in quotes." * (separator == ",")))


def groups_thousands(rows: list[Row], count: int) -> bool:
    """Whether putting commas back between thousands leaves `count` payoffs after every label."""
    return all(_as_numbers(row.cells[1 : row.width], count, ".") for row in rows)


def _sum_is_constant(cells: list[list[str]]) -> bool:
    sums = np.array([either_amount(cell) for row in cells for cell in row]).reshape(-1, 2).sum(1)
    return len(sums) > 1 and all(math.isclose(total, sums[0]) for total in sums)


def _as_pairs(cells: list[str], count: int) -> list[str]:
    if len(cells) != 2 * count or any(re.match(r"0\d", c) or not is_amount(c) for c in cells):
        return []
    return [f"({a}; {b})" for a, b in zip(cells[::2], cells[1::2], strict=True)]


def _as_numbers(cells: list[str], count: int, mark: str) -> list[str]:
    """The numbers, if there is just one way to put commas back that leaves `count` of them."""
    ending = r"\d{3}(?!\d)" if mark == "." else r"\d"
    places = [n for n in range(1, len(cells)) if re.match(ending, cells[n])]
    if mark == "," and len(cells) == 2 * count:
        places = list(range(1, len(cells), 2))
    commas = len(cells) - count
    if commas < 0 or math.comb(len(places), commas) > _MOST_WAYS:
        return []
    ways = []
    for chosen in map(set, itertools.combinations(places, commas)):
        starts = [n for n in range(len(cells) + 1) if n not in chosen]
        numbers = [",".join(cells[a:b]) for a, b in itertools.pairwise(starts)]
        if all(amount(n, mark) is not None and not re.match(r"0\d", n) for n in numbers):
            ways.append(numbers)
    return ways[0] if len(ways) == 1 else []
