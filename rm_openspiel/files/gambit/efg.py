"""Gambit's extensive-form files, read in full."""

import math
import operator

from rm_openspiel.files.gambit.tokens import Declarations, Tokens
from rm_openspiel.limits import MAX_RECURSION_DEPTH
from rm_openspiel.spiel.efg_text import Chance, Leaf, Move, Node, Payoffs

_PROBABILITY_SLACK = 1e-5  # Older files write a third as 0.333333.


def parse_efg(text: str) -> list[Node]:
    """The nodes in prefix order, with labels that tell their actions and sets apart."""
    return _Parser(Tokens(text)).nodes()


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._moves: dict[tuple[int, int], Move] = {}
        self._chances: dict[int, Chance] = {}
        self._outcomes: dict[int, Payoffs] = {}
        self._declarations = Declarations(tokens)
        self._set_names = _Names()

    def nodes(self) -> list[Node]:
        tokens = self._tokens
        tokens.header("EFG", "2")
        tokens.optional_label()
        nodes: list[Node] = []
        # For each node still to come: its depth, and the payoffs above it.
        pending = [(0, (0.0,) * tokens.players)]
        while pending:
            depth, above = pending.pop()
            kind = tokens.take()
            if kind not in ("p", "c", "t"):
                raise tokens.unexpected(kind, "a node: 'p', 'c' or 't'")
            if depth > MAX_RECURSION_DEPTH:
                raise tokens.error(f"the tree is deeper than the limit, {MAX_RECURSION_DEPTH:,}.")
            tokens.label()
            inner = None if kind == "t" else self._move() if kind == "p" else self._chance()
            payoffs = tuple(map(operator.add, above, self._outcome()))
            if not math.isfinite(sum(map(abs, payoffs))):
                raise tokens.error("the payoffs add up to more than a float can hold.")
            nodes.append(inner or Leaf(payoffs))
            pending += [(depth + 1, payoffs)] * (len(inner.actions) if inner else 0)
        tokens.expect("")
        # OpenSpiel wants each player's sets numbered from 1 without gaps.
        for player in range(1, tokens.players + 1):
            keys = sorted(key for key in self._moves if key[0] == player)
            for rank, key in enumerate(keys, 1):
                self._moves[key] = self._moves[key]._replace(infoset=rank)
        return [self._moves[n.player, n.infoset] if isinstance(n, Move) else n for n in nodes]

    def _move(self) -> Move:
        tokens = self._tokens
        if not 1 <= (player := tokens.count("a player's number")) <= tokens.players:
            raise tokens.error(f"there is no player {player}.")
        number, name = tokens.count("an information set's number"), tokens.optional_label()
        where = f"player {player}'s information set {number}"
        labels = tokens.labels() if tokens.next == "{" else None
        self._declarations.add(where, name, actions=labels)
        if (player, number) not in self._moves:
            if not labels:
                raise tokens.error(f"{where} has no actions.")
            name = self._set_names.unique(name) if name.strip() else ""
            self._moves[player, number] = Move(player, number, name, _distinct(labels))
        return self._moves[player, number]

    def _chance(self) -> Chance:
        tokens = self._tokens
        number, name = tokens.count("an information set's number"), tokens.optional_label()
        where = f"chance's information set {number}"
        if tokens.accept("{"):
            labels, weights = [], []
            while not tokens.accept("}"):
                labels.append(tokens.label())
                weights.append(tokens.number("a probability"))
            total = sum(weights)
            if not abs(total - 1) <= _PROBABILITY_SLACK or min(weights) < 0:
                raise tokens.error(f"probabilities must be at least 0 and sum to 1, not {total:g}.")
            self._declarations.add(where, name, actions=labels, probabilities=weights)
            total = total if abs(total - 1) > 1e-12 else 1.0
            self._chances[number] = Chance(_distinct(labels), [w / total for w in weights])
        elif number in self._chances:
            self._declarations.add(where, name)
        else:
            raise tokens.error(f"{where} has no actions.")
        return self._chances[number]

    def _outcome(self) -> Payoffs:
        tokens = self._tokens
        number, name = tokens.count("an outcome's number"), tokens.optional_label()
        payoffs = tokens.payoffs() if tokens.accept("{") else None
        if number == 0:
            if payoffs and any(payoffs):
                raise tokens.error("outcome 0 means no payoffs. Give these another number.")
            return (0.0,) * tokens.players
        self._declarations.add(f"outcome {number}", name, payoffs=payoffs)
        if payoffs:
            self._outcomes[number] = payoffs
        elif number not in self._outcomes:
            raise tokens.error(f"outcome {number} has no payoffs.")
        return self._outcomes[number]


class _Names:
    """Makes labels safe for OpenSpiel, which has no escapes and tells things apart by name."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def unique(self, label: str) -> str:
        base = name = " ".join(label.replace('"', "'").split())
        while name in self._uses:
            self._uses[base] += 1
            name = f"{base} ({self._uses[base]})"
        self._uses[name] = 1
        return name


def _distinct(labels: list[str]) -> list[str]:
    names = _Names()
    return [names.unique(label.strip() or str(n)) for n, label in enumerate(labels, 1)]
