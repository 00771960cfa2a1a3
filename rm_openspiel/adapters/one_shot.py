"""What games with one information set per player have in common."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import positions_within, starts_of
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.layout import simplex_trees
from rm_openspiel.forms.payoffs import Scale
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.table import Table
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.games.one_shot import one_shot_game

Labels = tuple[list[str], ...]


def one_shot_form(
    name: str, source: Callable[[], pyspiel.Game], payoffs: Any, scale: Scale, labels: Labels
) -> SequenceForm:
    sizes, players = np.array(list(map(len, labels))), len(labels)
    trees, actions = simplex_trees(*sizes.tolist()), positions_within(sizes)
    handle = GameHandle(
        name, source, num_actions=int(sizes.max()), simultaneous=True, players=players
    )
    infosets = InfoSets(
        keys=list(_keys(players)),
        players=np.arange(players, dtype=np.int8),
        action_starts=starts_of(sizes),
        actions=actions.astype(np.int32),
        history_starts=starts_of(range(players)),
        histories=np.zeros(sum(range(players)), np.int32),
    )
    slots = actions + np.repeat([tree.start for tree in trees], sizes)
    histories = 1 + int(np.cumprod(sizes).sum())
    index = Table(handle, infosets, slots)
    return SequenceForm(handle, trees, index, payoffs, scale, histories, labels=labels)


def complete_labels(shape: Sequence[int], *given: list[str] | None) -> Labels:
    """Each player's labels, with a numbered one for each that is missing."""
    words = ("row", "column") if len(shape) == 2 else ("strategy",) * len(shape)
    labels = tuple(
        [f"{word} {number + 1}" for number in range(size)]
        for word, size in zip(words, shape, strict=True)
    )
    for side, own in zip(labels, given, strict=False):
        for index, label in enumerate(own or ()):
            side[index] = label or side[index]
    return labels


@functools.cache
def _keys(players: int) -> tuple[str, ...]:
    """OpenSpiel gives all one-shot games of so many players the same information-state strings."""
    game = one_shot_game("", np.zeros((players, *[1] * players)), [[""]] * players)
    handle = GameHandle.of(game)
    return tuple(handle.key(handle.state_after([0] * player), player) for player in range(players))
