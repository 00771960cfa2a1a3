"""Loads a saved policy, and finds its game."""

import dataclasses
import os
from typing import TYPE_CHECKING, Any

import pyspiel

from rm_openspiel.errors import GameError, shortened
from rm_openspiel.formats.archives import undamaged
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.formats.policy_tables import Document, read_policy
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.inputs.forms import to_sequence_form
from rm_openspiel.inputs.games import load_game
from rm_openspiel.pickling import by_fields
from rm_openspiel.policies.making import policy_of, table_policy
from rm_openspiel.policies.reading import behaviour_from, is_profile
from rm_openspiel.storage.compact_policies import is_compact, read_compact
from rm_openspiel.storage.games import Rebuilt
from rm_openspiel.storage.policies import HANDLE_FIELDS, unpack_policy

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy


def load_policy(path: PathLike, game: Any = None) -> "GamePolicy":
    """Reads a saved policy as an OpenSpiel `TabularPolicy`.

    Args:
        path: A .json, .csv or .npz file from `Result.save_policy` or `solve --output`.
        game: If given, the policy is checked against it and belongs to it. Otherwise the
            game is loaded by its saved name, when and if something needs it.
    """
    form = None if game is None else to_sequence_form(game)
    with reading(path):
        if is_compact(path):
            policy = policy_of(*read_compact(path, form))
        else:
            document = read_policy(path)
            with undamaged():
                policy = _policy_in(document)
        return policy if form is None else policy_of(form, behaviour_from(policy, form))


def with_paths_loaded(policy: Any, form: SequenceForm) -> Any:
    """A policy, or a list with one for each player, in which no path is left."""
    if is_profile(policy):
        return [with_paths_loaded(part, form) for part in policy]
    return load_policy(policy, form) if isinstance(policy, str | os.PathLike) else policy


def _policy_in(document: Document) -> "GamePolicy":
    infosets, probabilities, names = unpack_policy(document)
    name, fields = str(document["game"]), {key: document[key] for key in HANDLE_FIELDS}
    source = NamedGame(name, names)
    fingerprint, players = document.get("fingerprint"), document.get("players", 2)
    build = Rebuilt(source, fingerprint, document.get("histories", 0), native=True)
    handle = GameHandle(name, build, fingerprint=fingerprint, players=players, **fields)
    return table_policy(handle, infosets, probabilities, names)


@by_fields("named game")
@dataclasses.dataclass(frozen=True, eq=False)
class NamedGame:
    """Calling it loads the game, unless that is a table whose strategies have moved since."""

    name: str
    action_names: list[str] | None = None

    def __call__(self) -> pyspiel.Game:
        try:
            game = load_game(self.name)
        except GameError as error:
            raise GameError(f"Pass the policy's game to load_policy as well. ({error})") from error
        if isinstance(game, pyspiel.MatrixGame | pyspiel.TensorGame) and self.action_names:
            labels = to_sequence_form(self.name).labels or ()
            if labels and [label for side in labels for label in side] != self.action_names:
                raise GameError(
                    f"{shortened(self.name)} no longer lists the strategies that the policy was "
                    "saved with. Pass the game to load_policy as well, to match them by name."
                )
        return game
