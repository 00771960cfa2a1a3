"""Chooses between the walk and an adapter for a family of games, and builds by the latter."""

import hashlib
import importlib
import json
import math

import pyspiel

from rm_openspiel.adapters.factored import Blueprint, BuildProgress, Parts
from rm_openspiel.errors import GameError, approximately
from rm_openspiel.forms.factored import Factored
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.limits import MAX_HISTORIES, usable_memory

# Up to this many histories the walk takes seconds, and its form allows an exact finish.
_QUICK_WALK = 2_000_000
# By OpenSpiel's short name: the adapter, and the histories up to which the walk is preferred.
_FAMILIES = {
    "rm_holdem": ("poker", 0),
    "universal_poker": ("poker", _QUICK_WALK),
    "liars_dice": ("dice", _QUICK_WALK),
    "phantom_ttt": ("phantom", _QUICK_WALK),
    "dark_hex": ("phantom", MAX_HISTORIES),  # The adapter's game is the tensor's, not the string's.
}
_BYTES_PER_SEQUENCE = 150  # the trees, a solver's vectors, and those of measuring and reporting


def blueprint_of(game: pyspiel.Game) -> Blueprint | None:
    """The game's blueprint, if an adapter covers it exactly."""
    if (name := game.get_type().short_name) not in _FAMILIES:
        return None
    return importlib.import_module(f"{__package__}.{_FAMILIES[name][0]}").blueprint(game)


def is_better_walked(game: pyspiel.Game, blueprint: Blueprint) -> bool:
    limit = _FAMILIES[game.get_type().short_name][1]
    return blueprint.size.histories <= limit and not _lists_impossible_deals(game)


def _lists_impossible_deals(game: pyspiel.Game) -> bool:
    return bool(game.get_parameters().get("handReaches"))


def factored_form(
    handle: GameHandle, blueprint: Blueprint, progress: BuildProgress = lambda _: None
) -> SequenceForm:
    _require_fits(handle, blueprint)
    parts, game = blueprint.build(progress), handle.original
    return SequenceForm(
        handle=handle,
        trees=parts.trees,
        index=parts.index,
        payoffs=Factored(
            parts.operator, parts.work, _fingerprint(game, parts), parts.pot, parts.merge
        ),
        scale=parts.scale,
        histories=blueprint.size.histories,
        pruned=_lists_impossible_deals(game),
        notes=tuple(blueprint.notes),
    )


def _require_fits(handle: GameHandle, blueprint: Blueprint) -> None:
    size, memory = blueprint.size, usable_memory()
    needed = _BYTES_PER_SEQUENCE * size.sequences + size.operator_bytes
    if needed > memory or size.sequences >= 2**32:
        sequences = approximately(math.log(size.sequences))
        gibibytes = approximately(math.log(needed) - math.log(2**30))
        raise GameError(
            f"{handle.name} is too big: its estimated {sequences} sequences would take about "
            f"{gibibytes} GiB of memory, and there are {memory / 2**30:.3g} GiB. {blueprint.advice}"
        )


def _fingerprint(game: pyspiel.Game, parts: Parts) -> str:
    """Stands for the game alone, however its sequences are laid out."""
    shape = [int(tree.stop - tree.start) for tree in parts.trees]
    text = json.dumps([game.get_type().short_name, game.get_parameters(), shape], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()
