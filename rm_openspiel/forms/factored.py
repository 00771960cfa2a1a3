"""The payoffs of a game that was built without a walk."""

from typing import Any, NamedTuple


class Factored(NamedTuple):
    operator: Any  # of a kind that has a `product_of`
    work: int  # roughly the multiply-adds of one player's product
    fingerprint: str
    pot: float | None = None  # what poker players measure accuracy by
