"""A policy with its information states and action names as a document, and back."""

import dataclasses
from typing import Any

import numpy as np
import pyspiel

from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.errors import GameError, shortened
from rm_openspiel.files.archives import undamaged
from rm_openspiel.files.compact_policies import is_compact, read_compact, write_compact
from rm_openspiel.files.opening import load_game
from rm_openspiel.files.policy_tables import Document, read_policy, write_policy
from rm_openspiel.files.writing_safely import PathLike
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.profile import Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.walked import Rebuilt
from rm_openspiel.pickling import Pickled, builds, fields_of, pickled
from rm_openspiel.policies.making import table_policy
from rm_openspiel.spiel.handle import FACTS, GameHandle


def require_savable(form: SequenceForm, path: PathLike) -> None:
    if not is_compact(path):
        form.require_table()


def save_policy(profile: Profile, path: PathLike, **facts: Any) -> None:
    """Writes JSON, CSV or .npz, by the path's suffix. CSV leaves out the further `facts`."""
    if is_compact(path):
        write_compact(path, profile, **facts)
        return
    form, states = profile.form, []
    infosets, probabilities = form.infosets, form.probabilities_of(profile.behaviour)
    for index, key in enumerate(infosets.keys):
        player, history = int(infosets.players[index]), infosets.history(index)
        entries = infosets.entries(index)
        columns = (
            infosets.actions[entries].tolist(),
            form.action_names(player, history),
            probabilities[entries].tolist(),
        )
        actions = [
            {"action": action, "action_name": name, "probability": probability}
            for action, name, probability in zip(*columns, strict=True)
        ]
        states.append(
            {"player": player, "information_state": key, "history": history, "actions": actions}
        )
    game = {name: getattr(form.handle, name) for name in FACTS}
    if form.players != 2:
        game["players"] = form.players
    if form.handle.fingerprint:  # A game that is loaded by name can be checked against its walk.
        game |= {"fingerprint": form.handle.fingerprint, "histories": form.handle.histories}
    write_policy({"game": form.handle.spec, **facts, **game, "states": states}, path)


def read_saved_policy(path: PathLike, likely: SequenceForm | None) -> Any:
    """A `GamePolicy`. Its form is not built again if it is the `likely` one."""
    if is_compact(path):
        return read_compact(path, likely).policy()
    document = read_policy(path)
    with undamaged():
        infosets, probabilities, names = _unpacked(document)
        name, fields = str(document["game"]), {key: document[key] for key in FACTS}
        source = NamedGame(name, names)
        fingerprint, players = document.get("fingerprint"), document.get("players", 2)
        build = Rebuilt(source, fingerprint, document.get("histories", 0), native=True)
        handle = GameHandle(name, build, fingerprint=fingerprint, players=players, **fields)
        return table_policy(handle, infosets, probabilities, names)


def _unpacked(document: Document) -> tuple[InfoSets, Floats, list[str]]:
    """The information sets, and each entry's probability and name."""
    states = sorted(document["states"], key=lambda state: state["player"])
    entries = [action for state in states for action in state["actions"]]
    infosets = InfoSets(
        keys=[str(state["information_state"]) for state in states],
        players=np.array(
            [range(document.get("players", 2)).index(state["player"]) for state in states], np.int8
        ),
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
    return infosets, probabilities, [str(entry["action_name"]) for entry in entries]


@builds("named game")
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
            handle, players = GameHandle.of(game), range(game.num_players())
            if [n for p in players for n in handle.action_names([0] * p)] != self.action_names:
                raise GameError(
                    f"{shortened(self.name)} no longer lists the strategies that the policy was "
                    "saved with. Pass the game to load_policy as well, to match them by name."
                )
        return game

    def __reduce__(self) -> Pickled:
        return pickled("named game", **fields_of(self))
