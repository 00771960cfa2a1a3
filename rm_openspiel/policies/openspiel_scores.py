"""Calls to OpenSpiel's evaluators in C++."""

from collections.abc import Callable

import pyspiel

from rm_openspiel.arrays import Floats
from rm_openspiel.executors import map_forked, usable_cores
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.limits import QUICK_HISTORIES
from rm_openspiel.spiel.failures import explained, stderr_held_back

_Table = dict[str, list[tuple[int, float]]]
_Evaluator = Callable[[SequenceForm, int, Floats], float]
_UNDER_ONE = 1 - 2**-46


def tabular_value(form: SequenceForm, player: int, probabilities: Floats) -> float:
    response = pyspiel.TabularBestResponse(form.game, player, _others(form, player, probabilities))
    return float(response.value_from_state(form.game.new_initial_state()))


def mdp_value(form: SequenceForm, player: int, probabilities: Floats) -> float:
    """Several times as fast, but it fails if rounding lifts a sum of probabilities above 1."""
    policy = pyspiel.TabularPolicy(_others(form, player, probabilities * _UNDER_ONE))
    response = pyspiel.TabularBestResponseMDP(form.game, policy)
    return float(response.compute_best_response(player).br_values[player])


def suits_mdp(form: SequenceForm) -> bool:
    """Under perfect information it tells states by their observations, which may form cycles."""
    information = form.handle.original.get_type().information
    hides = information == pyspiel.GameType.Information.IMPERFECT_INFORMATION
    return hides and form.handle.native and form.perfect_recall


def openspiel_best_values(
    form: SequenceForm,
    behaviour: Floats,
    workers: int | None,
    evaluator: _Evaluator = tabular_value,
) -> list[float]:
    """What each player's best response earns.

    These are what `pyspiel.exploitability` sums, but each best response sees only the
    opponents' table, so that strings which the players share are never merged. They also
    serve games that are constant-sum without declaring it.
    """
    _, probabilities = form.game, form.probabilities_of(behaviour)  # Both are made before a fork.

    def best_response_value(player: int) -> float:
        with stderr_held_back(), explained("find a best response"):
            return evaluator(form, player, probabilities)

    # Python cannot see Ctrl-C during a long C++ call, but it can stop a worker.
    forks = workers != 1 and form.walk_cost > QUICK_HISTORIES and form.handle.can_fork
    processes = min(form.players, usable_cores()) * forks
    with map_forked(best_response_value, range(form.players), processes) as values:
        return list(values)


def openspiel_total(form: SequenceForm, behaviour: Floats) -> float:
    """What the players earn together."""
    probabilities = form.probabilities_of(behaviour)
    tables = [form.infosets.table_of(player, probabilities) for player in range(form.players)]
    policies = list(map(pyspiel.TabularPolicy, tables))
    with stderr_held_back(), explained("find the expected returns"):
        return sum(pyspiel.expected_returns(form.game.new_initial_state(), policies, -1, True))


def _others(form: SequenceForm, player: int, probabilities: Floats) -> _Table:
    table: _Table = {}
    for other in set(range(form.players)) - {player}:
        table |= form.infosets.table_of(other, probabilities)
    return table
