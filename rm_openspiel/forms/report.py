"""How a solved game is shown. A family may have a report of its own."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rm_openspiel import markup
from rm_openspiel.arrays import Floats
from rm_openspiel.plain_text import printable
from rm_openspiel.spiel.keys import readable

if TYPE_CHECKING:
    from rm_openspiel.forms.profile import Profile
    from rm_openspiel.forms.sequence_form import SequenceForm

SHOWN_SETS = 8  # per player
_SHOWN_ACTIONS = 8
_KEY_WIDTH = 110
_ALIGNED_KEY_WIDTH = 30
_NEGLIGIBLE = 5e-5  # It would print as 0.0000.


class Report:
    """Each player's earliest decisions."""

    def __init__(self, form: "SequenceForm") -> None:
        self.form = form

    def facts(self, value: float) -> Iterator[tuple[str, str]]:
        """What the family's players would want to know besides player 0's value."""
        yield from ()

    def lines(self, profile: "Profile") -> Iterator[str]:
        for player in range(self.form.players):
            yield from ("", f"Player {player}")
            yield from (f"  {line}" for line in self._lines_of(profile.behaviour, player))

    def html(self, profile: "Profile") -> str:
        rows = []
        for player in range(self.form.players):
            shown, rest = self._decisions(profile.behaviour, player)
            rows += [(str(player), key * (len(shown) > 1), mix) for key, mix in shown]
            rows += [(str(player), rest, "")] * bool(rest)
        return decisions_table(rows)

    def figure(self, name: str, profile: "Profile") -> Any:
        """The matplotlib figure that one of a family's `figure_flags` asks for."""
        raise KeyError(name)

    def _lines_of(self, behaviour: Floats, player: int) -> Iterator[str]:
        shown, rest = self._decisions(behaviour, player)
        width = max((len(key) for key, _ in shown), default=0)
        for key, mix in shown:
            if len(shown) == 1:
                yield mix
            elif width <= _ALIGNED_KEY_WIDTH:
                yield f"{key:<{width}}  {mix}"
            else:
                yield from (key, f"    {mix}")
        if rest:
            yield rest

    def _decisions(self, behaviour: Floats, player: int) -> tuple[list[tuple[str, str]], str]:
        """The first states with their play, and what there is to say of the others."""
        form = self.form
        shown = [
            (
                key_text(form.key_of(player, at), player),
                mix_text(form.action_names(player, at.history), behaviour[at.sequences]),
            )
            for at in itertools.islice(form.index.decisions(player), SHOWN_SETS)
        ]
        return shown, more_text(form.index.count(player) - len(shown)) if shown else "never moves"


def decisions_table(rows: Iterable[Sequence[str]]) -> str:
    return markup.table(["Player", "Information state", "Play"], rows, left=3)


def key_text(key: str, player: int) -> str:
    return printable(readable(key, player), _KEY_WIDTH)


def more_text(count: int) -> str:
    return f"… and {count:,} more information states" if count else ""


def mix_text(names: list[str], probabilities: Floats) -> str:
    """The likeliest actions, in their own order."""
    played = np.flatnonzero(probabilities >= min(_NEGLIGIBLE, probabilities.max()))
    shown = np.sort(played[np.argsort(-probabilities[played], kind="stable")[:_SHOWN_ACTIONS]])
    text = ", ".join(f"{printable(names[a], 40)} {probabilities[a]:.4f}" for a in shown)
    return text + (f", … and {len(played) - len(shown):,} more" if len(played) > len(shown) else "")
