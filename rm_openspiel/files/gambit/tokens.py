"""The tokens, the header and the repeated declarations of Gambit's file formats."""

import re
from collections.abc import Sequence

from rm_openspiel.errors import GameError
from rm_openspiel.files.cells import number
from rm_openspiel.limits import MAX_PLAYERS

# Commas are optional in these formats, so they are passed over like white space.
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[{}"]|[^\s{}",]+', re.DOTALL)


class Tokens:
    """Reads a file from start to end, with one token of look-ahead in `next`."""

    def __init__(self, text: str) -> None:
        self._text, self._matches = text, _TOKEN.finditer(text)
        self._position = self._taken_at = 0
        self.players = 0  # known once the header is read
        self.next = ""  # empty at the end of the file
        self.take()

    def take(self) -> str:
        token, match = self.next, next(self._matches, None)
        self._taken_at = self._position
        self.next, self._position = (match[0], match.start()) if match else ("", self._position)
        return token

    def error(self, message: str) -> GameError:
        """An error at the token last taken."""
        line = self._text.count("\n", 0, self._taken_at) + 1
        return GameError(f"Line {line}: {message}")

    def unexpected(self, token: str, wanted: str) -> GameError:
        found = repr(token[:40]) if token else "the end of the file"
        return self.error(f"expected {wanted}, found {found}.")

    def expect(self, wanted: str) -> None:
        if (token := self.take()) != wanted:
            raise self.unexpected(token, repr(wanted) if wanted else "the end of the file")

    def accept(self, wanted: str) -> bool:
        return self.next == wanted and bool(self.take())

    def label(self) -> str:
        token = self.take()
        if len(token) < 2 or token[0] != '"':
            raise self.unexpected(token, "a label in quotes")
        return re.sub(r'\\(["\\])', r"\1", token[1:-1])

    def optional_label(self) -> str:
        return self.label() if self.next.startswith('"') else ""

    def labels(self) -> list[str]:
        self.expect("{")
        labels = []
        while not self.accept("}"):
            labels.append(self.label())
        return labels

    def count(self, what: str) -> int:
        token = self.take()
        if not (token.isascii() and token.isdigit() and len(token) <= 9):
            raise self.unexpected(token, what)
        return int(token)

    def number(self, what: str) -> float:
        token = self.take()
        if (value := number(token)) is None:
            raise self.unexpected(token, what)
        return value

    def payoffs(self) -> tuple[float, ...]:
        """Every player's payoff, up to the closing brace."""
        payoffs = tuple(self.number(f"a payoff for player {n + 1}") for n in range(self.players))
        self.expect("}")
        return payoffs

    def header(self, kind: str, version: str) -> None:
        """Reads as far as the list of players."""
        self.expect(kind)
        self.expect(version)
        if (token := self.take()) not in ("R", "D"):
            raise self.unexpected(token, "'R' or 'D'")
        self.label()
        self.players = len(self.labels())
        if not 1 <= self.players <= MAX_PLAYERS:
            raise self.error(f"the game has {self.players} players, not 1 to {MAX_PLAYERS}.")


class Declarations:
    """What a file has said of each information set and outcome. A repeat must say the same.

    It may say less: a list that is left out, or a blank label, agrees with anything.
    """

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._known: dict[tuple[str, str], list[str | float]] = {}

    def add(self, subject: str, name: str, **lists: Sequence[str | float] | None) -> None:
        for part, entries in (lists | {"name": [name]}).items():
            if entries is not None:
                tidy = [" ".join(e.split()) if isinstance(e, str) else e for e in entries]
                self._merge(subject, part, tidy)

    def _merge(self, subject: str, part: str, entries: list[str | float]) -> None:
        known = self._known.setdefault((subject, part), entries)
        if len(entries) != len(known):
            raise self._mismatch(f"{subject} has {len(entries)} {part}, but had {len(known)}")
        for position, (new, old) in enumerate(zip(entries, known, strict=True)):
            if old == "":
                known[position] = new
            elif new not in ("", old):
                if set(entries) == set(known):
                    raise self._mismatch(f"{subject} lists its {part} in another order than before")
                raise self._mismatch(f"{subject} changes its {part}: {old!r:.40} to {new!r:.40}")

    def _mismatch(self, problem: str) -> GameError:
        return self._tokens.error(f"{problem}. Repeat it exactly, or give this one its own number.")
