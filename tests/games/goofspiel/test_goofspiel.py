"""Goofspiel, whole and in pieces, against the walk and against OpenSpiel."""

import functools
import pickle

import numpy as np
import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_spiel.python.algorithms import exploitability
from open_spiel.python.bots.policy import PolicyBot

import rm_openspiel as rm
from rm_openspiel.forms.strategies import plan_of
from rm_openspiel.games import piecewise_form
from rm_openspiel.games.goofspiel import Goofspiel
from rm_openspiel.games.walked.form import WalkedForm
from rm_openspiel.kernels import threads
from rm_openspiel.kernels.problem import all_utilities
from rm_openspiel.policies.piecewise import PiecewiseProfile
from rm_openspiel.policies.written_tensors import written_batches
from rm_openspiel.spiel.handle import GameHandle
from tests import factored_oracles as checks
from tests.games.test_tensors import network_for
from tests.oracles import openspiel_exploitability

POINTS = "returns_type=point_difference"
SMALL = [
    f"num_cards={cards},num_turns={turns},points_order={order},returns_type={returns}"
    for cards, turns in [(2, -1), (3, 3), (4, 2), (7, 1)]
    for order in ["random", "descending", "ascending"]
    for returns in ["win_loss", "point_difference"]
]
SMALL += [
    "num_cards=4",
    f"num_cards=4,points_order=ascending,{POINTS}",
    "num_cards=5,points_order=descending",
    "num_cards=5,num_turns=3,points_order=ascending",
    f"num_cards=5,num_turns=2,{POINTS}",
    "num_cards=6,num_turns=3,points_order=descending",
]


def load(parameters, in_turns=False):
    game = pyspiel.load_game(f"goofspiel(imp_info=True,{parameters})")
    return pyspiel.convert_to_turn_based(game) if in_turns else game


def in_pieces(game):
    """However small the game."""
    return piecewise_form.family_form(GameHandle.of(game), Goofspiel.of(game))


@functools.cache
def both_ways(parameters):
    form, walk = in_pieces(load(parameters)), checks.by_walking(load(parameters))
    return form, walk, checks.places_of(form, walk)


def random_policy(form, seed, share=0.7):
    weights = np.random.default_rng(seed).random(sum(form.shape)) - (1 - share)
    return PiecewiseProfile(form, form.pieces, weights).policy()


def figures(evaluation):
    return *evaluation.values, *evaluation.best_response_values


def assert_scored_as_walked(parameters, seed, share):
    form, walk, places = both_ways(parameters)
    checks.assert_same_payoffs(form, walk, places, seed, share)
    ours = rm.evaluate(form, random_policy(form, seed, share))
    theirs = rm.evaluate(walk, walk.policy(ours.behaviour[places]))
    assert isinstance(ours.profile, PiecewiseProfile)
    assert figures(ours) == pytest.approx(figures(theirs), abs=1e-13)
    reply = rm.evaluate(form, ours.best_response(seed % 2))
    assert reply.values[seed % 2] == pytest.approx(theirs.best_response_values[seed % 2], abs=1e-13)


@pytest.mark.parametrize("parameters", SMALL)
def test_information_sets_size_and_scores_are_the_walks(parameters):
    checks.assert_same_sets(*both_ways(parameters))
    assert_scored_as_walked(parameters, seed=0, share=1.0)


@given(st.sampled_from(SMALL[-12:]), st.integers(0, 2**32), st.floats(0.05, 1.0))
def test_random_policies_score_as_in_the_walk(parameters, seed, share):
    assert_scored_as_walked(parameters, seed, share)


@pytest.mark.parametrize(
    "parameters", [f"num_cards=3,{POINTS}", "num_cards=4", "num_cards=5,points_order=descending"]
)
def test_exploitability_is_openspiels(parameters):
    form, walk, places = both_ways(parameters)
    ours = rm.evaluate(form, random_policy(form, seed=1))
    expected = openspiel_exploitability(walk.game, walk.policy(ours.behaviour[places]))
    assert ours.exploitability == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("parameters", "expected", "sets"),
    [
        ("num_cards=6", 0.811111111111, 23_050_572),
        ("num_cards=7,points_order=descending", 0.818055555556, 667_896),
    ],
)
def test_uniform_play_has_the_figure_of_an_independent_model(parameters, expected, sets):
    form = rm.to_sequence_form(load(parameters))
    assert rm.evaluate(form).exploitability == pytest.approx(expected, abs=1e-12)
    assert form.information_sets == sets and form.family.size.sequences == sum(form.shape)


@pytest.mark.parametrize("parameters", ["num_cards=5,points_order=descending", SMALL[-2]])
def test_first_regrets_are_the_walks(parameters):
    form, walk, places = both_ways(parameters)
    ours, theirs = rm.CFRSolver(form), rm.CFRSolver(walk, form="sequence")
    assert ours.engine.in_pieces
    ours.run(1), theirs.run(1)
    first = slice(walk.shape[0] - 1)  # Ties that rounding breaks change what player 1 meets.
    regrets = ours.engine.regrets()[places]
    np.testing.assert_allclose(regrets[first], theirs.engine.regrets()[first], atol=1e-6)


@pytest.mark.parametrize("parameters", [f"num_cards=4,{POINTS}", SMALL[-1]])
def test_a_solution_is_confirmed_by_openspiel(parameters):
    result = rm.solve(in_pieces(load(parameters)))
    assert result.converged and (result.evaluator, result.check) == ("openspiel", "best responses")
    assert result.value_bounds[0] <= 0 <= result.value_bounds[1]


def test_fixed_decisions_and_action_values_are_the_walks():
    form, walk, _ = both_ways("num_cards=4")
    state = form.handle.state_after([3, 0])
    fixed = {state.information_state_string(): {0: 0.75, 1: 0.25}}
    ours, theirs = (rm.solve(game, fixed=fixed, target=1e-3) for game in (form, walk))
    assert ours.value == pytest.approx(theirs.value, abs=4e-3) and ours.value > 0.05
    assert ours.policy.action_probabilities(state) == {0: 0.75, 1: 0.25, 2: 0, 3: 0}
    scored, expected = (rm.evaluate(game, ours.policy) for game in (form, walk))
    assert scored.action_values(state) == pytest.approx(expected.action_values(state))


@pytest.mark.parametrize("in_turns", [False, True])
def test_a_game_too_large_to_walk_is_verified_on_sampled_games(monkeypatch, in_turns):
    monkeypatch.setattr("rm_openspiel.policies.sampling._MOST_GAMES", 40)
    game = load("num_cards=9,num_turns=4,points_order=descending,egocentric=True", in_turns)
    monkeypatch.setattr("rm_openspiel.games.factored_form.MAX_HISTORIES", 0)
    result = rm.solve(in_pieces(game), target=0.05, verify=True)
    assert result.converged and result.check == "sampled games"


def test_runs_resume_and_policies_load_in_either_version_of_the_game(monkeypatch, tmp_path):
    monkeypatch.setattr(Goofspiel, "walk_limit", 0)
    game, twin = load("num_cards=4"), load("num_cards=4,num_turns=4,egocentric=True", True)
    solver = rm.make_solver("auto", game)
    solver.run(5)
    solver.save(tmp_path / "run")
    resumed = rm.load_solver(tmp_path / "run", twin), pickle.loads(pickle.dumps(solver))
    for each in solver, *resumed:
        each.run(5)
        np.testing.assert_equal(each.average_strategies(), solver.average_strategies())

    result, walk = rm.solve(game, target=0.01, verify=False), both_ways("num_cards=4")[1]
    result.save_policy(path := tmp_path / "policy.npz")
    assert rm.evaluate(walk, path).exploitability == pytest.approx(result.exploitability)
    monkeypatch.setattr("rm_openspiel.games.factored_form.MAX_TABLE_SETS", 0)
    assert rm.evaluate(twin, path).exploitability == result.exploitability
    with pytest.raises(rm.GameError, match="different game"):
        rm.load_solver(tmp_path / "run", load(f"num_cards=4,{POINTS}"))


def test_a_policy_answers_each_player_of_a_simultaneous_move(monkeypatch):
    monkeypatch.setattr("rm_openspiel.policies.computed._QUICK_TABLE", 0)
    game = load("num_cards=3")
    policy = random_policy(form := in_pieces(game), seed=2)
    expected = rm.evaluate(form, policy).nash_conv
    assert exploitability.nash_conv(game, policy) == pytest.approx(expected)
    with pytest.raises(rm.GameError, match="whose move"):
        policy.action_probabilities(game.new_initial_state().child(0))

    python_bots = [PolicyBot(player, np.random.RandomState(0), policy) for player in range(2)]
    native_bots = [pyspiel.make_policy_bot(form.game, player, 0, policy) for player in range(2)]
    for state, bots in (
        (game.new_initial_state(), python_bots),
        (form.game.new_initial_state(), native_bots),
    ):
        assert sum(pyspiel.evaluate_bots(state, bots, 0)) == 0 and state.is_terminal()


@pytest.mark.parametrize("in_turns", [False, True])
@pytest.mark.parametrize(
    "parameters",
    [
        "num_cards=3",
        "num_cards=4,points_order=descending,egocentric=True",
        "num_cards=4,num_turns=2,egocentric=True",
        "num_cards=5,num_turns=3,points_order=ascending",
    ],
)
def test_each_choice_has_openspiels_tensor(parameters, in_turns):
    form = checks.factored(load(parameters, in_turns))
    for player in range(2):
        (batch,) = written_batches(form.handle, player, form.index.tensor_runs(player), 10**6)
        tensors = batch.tensors()
        rows = {first: row for row, first in enumerate(batch.sequences[batch.starts[:-1]])}
        for history, actions, sequences, *_ in form.index.decisions(player):
            row, state = rows.pop(sequences[0]), form.handle.original_state_after(history)
            entries = slice(*batch.starts[row : row + 2])
            assert tensors[row].tolist() == state.information_state_tensor(player)
            assert batch.actions[entries].tolist() == actions
            assert np.array_equal(batch.sequences[entries], sequences)
        assert not rows


def test_a_network_is_scored_a_deal_at_a_time():
    form, walk, places = both_ways("num_cards=4")
    network = rm.batched_policy(network_for(form.handle.original), symmetric=True)
    other = random_policy(form, seed=3)
    walked = walk.policy(rm.evaluate(form, other).behaviour[places])
    for ours, theirs in (network, network), ([other, network], [walked, network]):
        scored, expected = rm.evaluate(form, ours), rm.evaluate(walk, theirs)
        assert figures(scored) == pytest.approx(figures(expected))
        reply = rm.evaluate(form, scored.best_response(0))
        assert reply.values[0] == pytest.approx(expected.best_response_values[0])


def test_sequences_are_stored_in_the_documented_order():
    form, keys = both_ways("num_cards=4")[0], {}
    for player in range(2):
        for history, _, sequences, *_ in form.index.decisions(player):
            prizes, turns = history[::3], len(history) // 3
            own, other = (history[1 + p :: 3][:turns] for p in (player, 1 - player))
            outcomes = np.sign(np.subtract(own, other)).tolist()
            ranks = [sum(c not in prizes[:k] for c in range(p)) for k, p in enumerate(prizes)]
            for action, sequence in enumerate(sequences):
                keys[sequence] = player, prizes[0], -turns, outcomes, action, own, ranks[::-1]
        keys[form.treeplexes[player].stop - 1] = player, 4
    assert form.stored_order.tolist() == sorted(keys, key=keys.get)


@pytest.mark.parametrize("parameters", ["num_cards=5", "num_cards=6,points_order=descending"])
def test_no_bit_depends_on_the_threads(monkeypatch, parameters):
    monkeypatch.setattr(threads, "_WORK_PER_THREAD", 1)
    monkeypatch.setattr(threads, "_WORK_PER_START", 1)
    form, found = in_pieces(load(parameters)), []
    for count in 1, 3:
        monkeypatch.setattr(threads, "usable_threads", lambda count=count: count)
        solver = rm.make_solver("auto", form)
        solver.run(4)
        scored = rm.evaluate(form, solver.average_policy())
        plan, utilities = plan_of(form.treeplexes, scored.behaviour), np.zeros(sum(form.shape))
        with form.problem.threaded():
            all_utilities(form.problem, plan, utilities)
        found.append((figures(scored), plan, utilities))
    np.testing.assert_equal(*found)


def test_games_that_can_be_walked_are():
    assert type(rm.to_sequence_form(load("num_cards=3"))) is WalkedForm
    family = Goofspiel.of(load("num_cards=5"))
    assert family.size.histories == 3_346_656 <= family.walk_limit


@pytest.mark.parametrize(
    "parameters",
    ["num_cards=13", "num_cards=8", "num_cards=11,points_order=ascending", "num_cards=30000"],
)
def test_what_cannot_fit_is_refused_with_advice(parameters):
    with pytest.raises(rm.GameError, match=r"GiB of memory.*Reduce num_cards"):
        rm.to_sequence_form(load(parameters), progress=lambda *_: pytest.fail("built"))


def test_a_run_that_does_not_fit_is_refused_with_advice(monkeypatch):
    form = in_pieces(load("num_cards=4"))
    monkeypatch.setattr("rm_openspiel.limits.usable_memory", lambda: 10 * sum(form.shape))
    with pytest.raises(rm.GameError, match=r"A run on .* too big.*Reduce num_cards"):
        rm.solve(form)


@pytest.mark.parametrize(
    "name",
    [
        "goofspiel(num_cards=4)",
        "goofspiel(num_cards=4,imp_info=True,players=3)",
        "goofspiel(num_cards=4,imp_info=True,returns_type=total_points)",
        "goofspiel(num_cards=4,imp_info=True,num_turns=3)",
        "goofspiel(num_cards=4,imp_info=True,num_turns=0)",
        "goofspiel(num_cards=1,imp_info=True)",
        "misere(game=goofspiel(num_cards=4,imp_info=True))",
        "turn_based_simultaneous_game(game=matrix_rps())",
    ],
)
def test_other_games_are_left_to_the_walk(name):
    assert Goofspiel.of(pyspiel.load_game(name)) is None
