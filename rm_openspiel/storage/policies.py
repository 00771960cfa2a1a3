"""A policy with its information states and action names as a document, and back."""

from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats, starts_of
from rm_openspiel.errors import GameError
from rm_openspiel.formats.files import PathLike
from rm_openspiel.formats.policy_tables import Document, write_policy
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.table import require_tabulable
from rm_openspiel.storage.compact_policies import is_compact, write_compact

HANDLE_FIELDS = ("num_actions", "simultaneous", "keyed_by_history")


def require_savable(form: SequenceForm, path: PathLike) -> None:
    if not is_compact(path):
        require_tabulable(form.handle, form.index)


def save_policy(form: SequenceForm, behaviour: Floats, path: PathLike, **facts: Any) -> None:
    """Writes JSON, CSV or .npz, by the path's suffix. CSV leaves out the further `facts`."""
    if is_compact(path):
        write_compact(path, form, behaviour, **facts)
        return
    infosets, probabilities, states = form.infosets, form.probabilities_of(behaviour), []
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
    game = {name: getattr(form.handle, name) for name in HANDLE_FIELDS}
    if form.players != 2:
        game["players"] = form.players
    if form.labels is None and not form.factored:
        game |= {"fingerprint": form.fingerprint, "histories": form.histories}
    write_policy({"game": form.handle.spec, **facts, **game, "states": states}, path)


def unpack_policy(document: Document) -> tuple[InfoSets, Floats, list[str]]:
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
