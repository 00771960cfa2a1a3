"""Users' text, made safe to print."""


def printable(text: str, width: int | None = None) -> str:
    """One line with no control codes, cut in the middle if it is wider than `width`."""
    text = "".join(c if c.isprintable() else " " for c in text)
    if width is None or len(text) <= width:
        return text
    return f"{text[: width // 2]}…{text[len(text) - (width - 1) // 2 :]}"
