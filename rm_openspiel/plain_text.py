"""Users' text, made safe to print."""

from collections.abc import Iterable

NAME_WIDTH = 60  # of a game's name in a repr


def printable(text: str, width: int | None = None) -> str:
    """One line with no control codes, cut in the middle if it is wider than `width`."""
    text = "".join(c if c.isprintable() else " " for c in text)
    if width is None or len(text) <= width:
        return text
    return f"{text[: width // 2]}…{text[len(text) - (width - 1) // 2 :]}"


def fact_lines(facts: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{name:<16}{printable(text)}" for name, text in facts]
