"""The tokens and the header that Gambit's two file formats share."""

import re

from rm_openspiel.errors import GameError
from rm_openspiel.formats.cells import number

# Commas are optional in these formats, so they are passed over like white space.
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[{}"]|[^\s{}",]+', re.DOTALL)


class Tokens:
    """Reads a file from start to end, with one token of look-ahead in `next`."""

    def __init__(self, text: str) -> None:
        self._text, self._matches = text, _TOKEN.finditer(text)
        self._position = self._taken_at = 0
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

    def payoffs(self) -> tuple[float, float]:
        """Both players' payoffs, up to the closing brace."""
        pair = self.number("a payoff"), self.number("the second player's payoff")
        self.expect("}")
        return pair

    def header(self, kind: str, version: str) -> None:
        """Reads as far as the list of players."""
        self.expect(kind)
        self.expect(version)
        if (token := self.take()) not in ("R", "D"):
            raise self.unexpected(token, "'R' or 'D'")
        self.label()
        if (players := len(self.labels())) != 2:
            raise self.error(f"the game has {players} player(s), not two.")
