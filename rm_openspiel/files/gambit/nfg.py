"""Gambit's strategic-form files, with payoffs listed directly or through outcomes."""

import math
from array import array
from typing import IO

import numpy as np

from rm_openspiel.errors import GameError
from rm_openspiel.files.gambit.tokens import Tokens
from rm_openspiel.files.labelled import LabelledMatrix, LabelledTensor


def parse_nfg(text: str) -> LabelledMatrix | LabelledTensor:
    tokens = Tokens(text)
    tokens.header("NFG", "1")
    tokens.expect("{")
    sizes, labels = zip(*(_strategies(tokens) for _ in range(tokens.players)), strict=True)
    tokens.expect("}")
    tokens.optional_label()

    payoffs = array("d")
    if tokens.accept("{"):
        outcomes = _outcomes(tokens)
        while tokens.next:
            if (outcome := tokens.count("an outcome's number")) >= len(outcomes):
                raise tokens.error(f"there is no outcome {outcome}.")
            payoffs.extend(outcomes[outcome])
        wanted, found, what = math.prod(sizes), len(payoffs) // tokens.players, "outcomes"
    else:
        while tokens.next:
            payoffs.append(tokens.number("a payoff"))
        wanted, found, what = tokens.players * math.prod(sizes), len(payoffs), "payoffs"
    if found != wanted:
        shape = "×".join(map(str, sizes))
        raise GameError(f"{wanted:,} {what} expected for {shape}, {found:,} found.")

    # The first player's strategy changes fastest.
    tensor = np.frombuffer(payoffs).reshape(*sizes[::-1], tokens.players).T
    if tokens.players == 2:
        return LabelledMatrix(tensor[0], labels[0], labels[1], tensor[1])
    return LabelledTensor(tensor, labels)


def _strategies(tokens: Tokens) -> tuple[int, list[str] | None]:
    labels = tokens.labels() if tokens.next == "{" else None
    count = tokens.count("a number of strategies") if labels is None else len(labels)
    if count == 0:
        raise tokens.error("each player needs at least one strategy.")
    return count, labels


def _outcomes(tokens: Tokens) -> list[tuple[float, ...]]:
    outcomes = [(0.0,) * tokens.players]  # Number 0 is "no outcome".
    while not tokens.accept("}"):
        tokens.expect("{")
        tokens.optional_label()
        outcomes.append(tokens.payoffs())
    return outcomes


def write_nfg(matrix: LabelledMatrix, title: str, file: IO[str]) -> None:
    """Writes the outcome form, which is the one that names strategies."""
    assert matrix.row_labels and matrix.column_labels and matrix.column_payoffs is not None
    file.write(f'NFG 1 R {_quoted(title)} {{ "Player 1" "Player 2" }}\n\n{{\n')
    for labels in matrix.row_labels, matrix.column_labels:
        file.write(f"{{ {' '.join(map(_quoted, labels))} }}\n")
    file.write('}\n""\n\n{\n')

    numbers: dict[tuple[float, float], int] = {}
    lines = []
    for first, second in zip(matrix.payoffs.T, matrix.column_payoffs.T, strict=True):
        pairs = zip(first.tolist(), second.tolist(), strict=True)
        lines.append(" ".join(str(numbers.setdefault(pair, len(numbers) + 1)) for pair in pairs))
    file.writelines(f'{{ "" {_decimal(a)}, {_decimal(b)} }}\n' for a, b in numbers)
    file.write("}\n")
    file.writelines(f"{line}\n" for line in lines)


def _quoted(label: str) -> str:
    escaped = label.replace("\\", "\\\\").replace('"', '\\"').replace("\0", " ")
    return f'"{escaped}"'


def _decimal(value: float) -> str:
    return np.format_float_positional(value + 0.0, trim="-")
