"""Saves a policy with its information states and action names, and loads it again."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyspiel

from rm_openspiel.adapters.forms import to_sequence_form
from rm_openspiel.adapters.handle import GameHandle
from rm_openspiel.adapters.infosets import InfoSets
from rm_openspiel.adapters.loading import load_game
from rm_openspiel.adapters.policy_input import probabilities_from
from rm_openspiel.adapters.sequence_form import SequenceForm
from rm_openspiel.adapters.stored_games import Rebuilt
from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.errors import GameError, shortened
from rm_openspiel.formats.archives import undamaged
from rm_openspiel.formats.files import PathLike, reading
from rm_openspiel.formats.policy_tables import Document, read_policy, write_policy

if TYPE_CHECKING:
    from rm_openspiel.adapters.policies import GamePolicy

_HANDLE_FIELDS = ("num_actions", "simultaneous", "keyed_by_history")


def save_policy(form: SequenceForm, probabilities: Floats, path: PathLike, **facts: Any) -> None:
    """Writes JSON or CSV, by the path's suffix. Only JSON keeps the further `facts`."""
    infosets, states = form.infosets, []
    for index, key in enumerate(infosets.keys):
        entries = infosets.entries(index)
        columns = (
            infosets.actions[entries].tolist(),
            form.action_names(index),
            probabilities[entries].tolist(),
        )
        states.append(
            {
                "player": int(infosets.players[index]),
                "information_state": key,
                "history": infosets.history(index),
                "actions": [
                    {"action": action, "action_name": name, "probability": probability}
                    for action, name, probability in zip(*columns, strict=True)
                ],
            }
        )
    game = {name: getattr(form.handle, name) for name in _HANDLE_FIELDS}
    if form.labels is None:
        game |= {"fingerprint": form.fingerprint, "histories": form.histories}
    write_policy({"game": form.handle.spec, **facts, **game, "states": states}, path)


def load_policy(path: PathLike, game: Any = None) -> "GamePolicy":
    """Reads a saved policy as an OpenSpiel `TabularPolicy`.

    Args:
        path: A .json or .csv file from `Result.save_policy` or `solve --output`.
        game: If given, the policy is checked against it and belongs to it. Otherwise the
            game is loaded by its saved name, when and if something needs it.
    """
    from rm_openspiel.adapters.policies import GamePolicy

    form = None if game is None else to_sequence_form(game)
    with reading(path):
        document = read_policy(path)
        with undamaged():
            policy = GamePolicy(*_parts(document))
        return policy if form is None else form.policy(probabilities_from(policy, form))


def _parts(document: Document) -> tuple[GameHandle, InfoSets, Floats, list[str]]:
    states = sorted(document["states"], key=lambda state: state["player"])
    entries = [action for state in states for action in state["actions"]]
    infosets = InfoSets(
        keys=[str(state["information_state"]) for state in states],
        players=np.array([(0, 1).index(state["player"]) for state in states], np.int8),
        action_starts=starts_of([len(state["actions"]) for state in states]),
        actions=np.array([entry["action"] for entry in entries], np.int32),
        history_starts=starts_of([len(state["history"]) for state in states]),
        histories=np.array([action for state in states for action in state["history"]], np.int32),
    )
    probabilities = np.array([entry["probability"] for entry in entries], np.float64)
    sound = np.where((probabilities >= 0) & (infosets.actions >= 0), probabilities, np.nan)
    errors = np.abs(np.bincount(infosets.owners, sound, len(states)) - 1)
    if len(wrong := np.flatnonzero(~(errors <= 1e-6))):
        raise GameError(
            f"The probabilities at {infosets.keys[wrong[0]]!r} must be at least 0 and sum to 1."
        )
    names = [str(entry["action_name"]) for entry in entries]
    name, fields = str(document["game"]), {key: document[key] for key in _HANDLE_FIELDS}
    source = functools.partial(_game_named, name, infosets, names)
    build = Rebuilt(source, document.get("fingerprint"), document.get("histories", 0), native=True)
    return GameHandle(name, build, **fields), infosets, probabilities, names


def _game_named(name: str, infosets: InfoSets | None = None, names: Sequence[str] = ()) -> Any:
    """The game of that name, unless it is a table whose strategies have moved since."""
    try:
        game = load_game(name)
    except GameError as error:
        raise GameError(f"Pass the policy's game to load_policy as well. ({error})") from error
    if isinstance(game, pyspiel.MatrixGame) and infosets is not None:
        labels = to_sequence_form(game).labels or ()
        if labels != tuple(names[infosets.entries(player)] for player in range(2)):
            raise GameError(
                f"{shortened(name)} no longer lists the strategies that the policy was saved with. "
                "Pass the game to load_policy as well, to match them by name."
            )
    return game
