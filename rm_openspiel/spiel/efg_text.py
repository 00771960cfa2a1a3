"""Writes a game tree in the strict subset of Gambit's .efg format that OpenSpiel reads rightly."""

from collections.abc import Iterable
from typing import NamedTuple

Payoffs = tuple[float, ...]


class Move(NamedTuple):
    player: int  # from 1, as in the file
    infoset: int
    name: str
    actions: list[str]


class Chance(NamedTuple):
    actions: list[str]
    probabilities: list[float]


class Leaf(NamedTuple):
    payoffs: Payoffs  # with those of the inner nodes above it added in


Node = Move | Chance | Leaf


def efg_text(nodes: Iterable[Node]) -> str:
    """One node a line, everything spelled out, and payoffs only at the leaves."""
    lines, players = [], 0
    for number, node in enumerate(nodes, 1):
        if isinstance(node, Leaf):
            players, payoffs = len(node.payoffs), " ".join(map(repr, node.payoffs))
            lines.append(f't "" {number} "" {{ {payoffs} }}')
        elif isinstance(node, Chance):
            branches = " ".join(f'"{a}" {p!r}' for a, p in zip(*node, strict=True))
            lines.append(f'c "" {number} "" {{ {branches} }} 0')
        else:
            actions = " ".join(f'"{action}"' for action in node.actions)
            lines.append(f'p "" {node.player} {node.infoset} "{node.name}" {{ {actions} }} 0')
    names = " ".join(f'"{player}"' for player in range(1, players + 1))
    return "\n".join([f'EFG 2 R "" {{ {names} }}', *lines, ""])
