"""How a solved game is shown. A family may have a report of its own."""

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.plain_text import printable
from rm_openspiel.spiel.keys import readable

if TYPE_CHECKING:
    from rm_openspiel.forms.profile import Profile
    from rm_openspiel.forms.sequence_form import SequenceForm

_SHOWN_SETS = 8  # per player
_SHOWN_ACTIONS = 8
_KEY_WIDTH = 110
_ALIGNED_KEY_WIDTH = 30
_NEGLIGIBLE = 5e-5  # It would print as 0.0000.


class Report:
    """Each player's earliest decisions."""

    def __init__(self, form: "SequenceForm") -> None:
        self.form = form

    def lines(self, profile: "Profile") -> Iterator[str]:
        for player in range(self.form.players):
            yield from ("", f"Player {player}")
            yield from (f"  {line}" for line in self._decisions(profile.behaviour, player))

    def figure(self, name: str, profile: "Profile") -> Any:
        """The matplotlib figure that one of a family's `figure_flags` asks for."""
        raise KeyError(name)

    def _decisions(self, behaviour: Floats, player: int) -> Iterator[str]:
        form, count = self.form, self.form.index.count(player)
        shown = list(itertools.islice(form.index.decisions(player), _SHOWN_SETS))
        keys = [printable(readable(form.key_of(player, d), player), _KEY_WIDTH) for d in shown]
        width = max(map(len, keys), default=0)
        for decision, key in zip(shown, keys, strict=True):
            mix = _mix(form.action_names(player, decision.history), behaviour[decision.sequences])
            if count == 1:
                yield mix
            elif width <= _ALIGNED_KEY_WIDTH:
                yield f"{key:<{width}}  {mix}"
            else:
                yield from (key, f"    {mix}")
        if not shown:
            yield "never moves"
        elif more := count - len(shown):
            yield f"… and {more:,} more information states"


def _mix(names: list[str], probabilities: Floats) -> str:
    """The likeliest actions, in their own order."""
    played = np.flatnonzero(probabilities >= min(_NEGLIGIBLE, probabilities.max()))
    shown = np.sort(played[np.argsort(-probabilities[played], kind="stable")[:_SHOWN_ACTIONS]])
    text = ", ".join(f"{printable(names[a], 40)} {probabilities[a]:.4f}" for a in shown)
    return text + (f", … and {len(played) - len(shown):,} more" if len(played) > len(shown) else "")
