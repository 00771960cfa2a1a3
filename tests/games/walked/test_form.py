import contextlib
import dataclasses
from unittest import mock

import numpy as np
import pyspiel
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from open_spiel.python.algorithms import exploitability

import rm_openspiel as rm
from rm_openspiel.games.walked import form as walking
from tests.oracles import GAMES, tree_value
from tests.toy_games import (
    RegisteredPennies,
    ToyGame,
    ToyState,
    Type,
    chance,
    game_type,
    move,
    pennies,
    random_tree,
)


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.sampled_from(["normal", "sequence"]))
def test_random_trees_agree_with_a_linear_program(seed, form):
    game = ToyGame(random_tree(seed))
    result = rm.solve(game, form=form, target=1e-10)
    assert result.converged and result.evaluator == "openspiel"
    assert result.value == pytest.approx(tree_value(game), abs=1e-8)


def test_histories_are_counted_as_openspiel_does(walked):
    assert (walked("kuhn_poker").histories, walked("leduc_poker").histories) == (58, 9457)


def test_the_game_is_left_alone_after_the_walk(monkeypatch):
    solver = rm.CFRPlusSolver(ToyGame(pennies()))
    monkeypatch.setattr(ToyGame, "new_initial_state", lambda _: pytest.fail("walked again"))
    solver.evaluate_and_update_policy()
    solver.run(2000)
    assert solver.average_policy().policy_for_key("first")[0] == pytest.approx(0.4, abs=1e-2)


@pytest.mark.filterwarnings("ignore:Stopped short")
def test_a_deep_game_needs_no_recursion():
    node = 1.0
    for depth in range(2500):
        node = move(depth % 2, f"{depth}", node, 2.0 if depth % 2 else -2.0)
    with pytest.warns(rm.GameWarning, match="moves deep"):
        result = rm.solve(ToyGame(node), form="sequence", max_iterations=5)
    assert result.shape == (2501, 2501)


@pytest.mark.parametrize("form", ["normal", "sequence"])
@pytest.mark.parametrize(
    ("root", "value"),
    [
        (3.0, 3),
        (chance([0.25, 0.75], 4, 0), 1),
        (move(1, "only", 3, -2, 5), -2),
        (move(0, "forced", move(1, "forced too", 7)), 7),
        (chance([1, 0], pennies(), move(0, "never", 50, -50)), 0.2),
        (pennies("same", "same"), 0.2),
        (chance([0.5, 0.5], *(move(0, seen, pennies()) for seen in "xy")), 0.2),
    ],
)
def test_odd_shapes(root, value, form):
    result = rm.solve(ToyGame(root), form=form, target=1e-12)
    assert result.value == pytest.approx(value) and result.evaluator == "openspiel"
    np.testing.assert_allclose(result.policy.action_probability_array.sum(axis=1), 1)


def test_a_string_that_both_players_see_is_not_merged():
    game = ToyGame(move(0, "same", move(1, "same", 3, -1), move(1, "same", -2, 4)))
    policy = rm.solve(game, target=1e-12).policy
    root = game.new_initial_state()
    assert policy.action_probabilities(root)[0] == pytest.approx(0.6)
    assert policy.action_probabilities(root.child(0))[0] == pytest.approx(0.5)
    assert exploitability.nash_conv(game, policy) < 1e-9
    assert rm.solve(game, initial_policy=policy).iterations == 0


def test_constant_sum_declared_as_general_sum():
    root = move(0, "x", move(1, "y", [4, 1], [1, 4]), move(1, "y", [1, 4], [2, 3]))
    result = rm.solve(ToyGame(root, utility=Type.Utility.GENERAL_SUM), target=1e-12)
    assert result.value == pytest.approx(1.75) and result.evaluator == "openspiel"


@pytest.mark.parametrize("name", ["Goofspiel 4", "Biased rock-paper-scissors", "Blotto"])
def test_a_simultaneous_policy_answers_on_both_versions_of_the_game(name):
    game = pyspiel.load_game(GAMES[name])
    solver = rm.CFRPlusSolver(game)
    solver.run(5)
    policy = solver.average_policy()
    on_original = exploitability.nash_conv(game, policy)
    assert on_original > 1e-3
    assert on_original == pytest.approx(exploitability.nash_conv(solver.game, policy))


def test_perfect_information_needs_no_strings():
    root = move(0, "", move(1, "", 3, 1), move(1, "", 0, 9))
    game = ToyGame(
        root,
        information=Type.Information.PERFECT_INFORMATION,
        provides_information_state_string=False,
    )
    with pytest.warns(rm.GameWarning, match="no information-state strings"):
        result = rm.solve(game)
    assert result.value == pytest.approx(1) and result.evaluator == "internal"
    assert result.policy.action_probabilities(game.new_initial_state().child(0))[1] > 0.999


def test_simultaneous_moves_stay_hidden_without_strings():
    game = pyspiel.load_game("markov_soccer(horizon=2)")
    form = rm.to_sequence_form(game)
    first, second = np.bincount(form.infosets.players)
    assert first == second
    state = game.new_initial_state()
    state.apply_action(state.legal_actions()[0])
    policy = rm.CFRSolver(form).current_policy()
    assert policy.action_probabilities(state, 1) == dict.fromkeys(range(5), 0.2)


def test_python_games_load_by_name():
    pyspiel.register_game(game_type("my_pennies"), RegisteredPennies)
    assert rm.solve("my_pennies").value == pytest.approx(0.2)
    assert rm.solve("python_kuhn_poker").value == pytest.approx(-1 / 18)


@pytest.mark.parametrize("spec", ["goofspiel(num_cards=4)", "liars_dice_ir(dice_sides=4)"])
def test_harmless_forgetting_is_solved(walked, spec):
    assert not walked(spec).perfect_recall
    result = rm.solve(walked(spec), target=1e-9)
    assert result.exploitability < 1e-9 and result.evaluator == "openspiel"
    with pytest.raises(rm.GameError, match="forget"):
        rm.to_normal_form(walked(spec))


def test_harmful_forgetting_is_explained():
    game = ToyGame(move(0, "first", move(0, "then", 3, 0), move(0, "then", -9, 1)))
    with pytest.warns(rm.GameWarning) as caught:
        result = rm.solve(game, max_iterations=500)
    assert any("upper bound" in str(warning.message) for warning in caught)
    assert result.exploitability == pytest.approx((3 - result.value) / 2)


def test_sets_in_either_order_are_kept_from_openspiel():
    orders = [move(0, a, move(0, b, 1, 0), 0) for a, b in ("xy", "yx")]
    with pytest.warns(rm.GameWarning, match="either order"):
        assert rm.solve(ToyGame(chance([0.5, 0.5], *orders))).value == pytest.approx(1)


@pytest.mark.parametrize(
    ("root", "message"),
    [
        (move(0, "x", move(0, "x", 1, 5), 0), "absent-minded"),
        (move(0, "x", move(0, "y", move(1, "z", move(0, "x", 1, 5))), 0), "absent-minded"),
        (move(0, "x", [1, 1, 1], [0, 0]), "one payoff for each"),
        (move(0, "x", 1, float("nan")), "NaN"),
        (chance([0.5, 0.4], 1, 2), "sum to 1"),
        (move(0, "x", move(1, "y"), 1), "no legal action"),
        (move(0, "x", move(1, "y", 1, 2), move(1, "y", 1, 2, 3)), "different legal actions"),
        (move(0, "x", move(0, "y", 1, 2), move(0, "y", 1, 2, 3)), "different legal actions"),
    ],
)
def test_broken_games_are_refused(root, message):
    with pytest.raises(rm.GameError, match=message):
        rm.solve(ToyGame(root))


def test_a_state_may_end_without_saying_so_in_current_player(monkeypatch):
    monkeypatch.setattr(
        ToyState, "current_player", lambda self: 0 if self.is_terminal() else self.at.node[0]
    )
    assert rm.solve(ToyGame(pennies()), verify=False).value == pytest.approx(0.2)


@pytest.mark.parametrize(
    "spec", ["chess", "backgammon", "goofspiel", "python_iterated_prisoners_dilemma"]
)
def test_huge_games_are_refused_by_estimate(spec):
    with pytest.raises(rm.GameError, match=r"estimated \d.*limit is 20,000,000\. Try"):
        rm.to_sequence_form(spec, progress=lambda *_: pytest.fail("walked"))


def test_returns_may_be_an_array(monkeypatch):
    monkeypatch.setattr(ToyState, "returns", lambda self: np.array([1, -1]) * self.at.node)
    assert rm.solve(ToyGame(pennies()), verify=False).value == pytest.approx(0.2)


@pytest.mark.filterwarnings("ignore::rm_openspiel.GameWarning")
def test_every_registered_game_is_solved_or_refused(monkeypatch):
    monkeypatch.setattr("rm_openspiel.games.walked.size._MAX_MOVES", 5000)
    rm.load_game("python_kuhn_poker")
    solved = set()
    for name in pyspiel.registered_names():
        with contextlib.suppress(rm.GameError):
            result = rm.solve(name, max_histories=5000)
            assert result.converged or result.value_bounds is None
            solved.add(name)
    assert {"blotto", "chat_game", "kuhn_poker", "matrix_rps", "matrix_pd"} <= solved


def test_the_limit_is_exact():
    assert rm.to_sequence_form("leduc_poker", max_histories=9457).histories == 9457
    with pytest.raises(rm.GameError, match="more than 9,456"):
        rm.to_sequence_form("leduc_poker", max_histories=9456)


@pytest.mark.parametrize("spec", ["leduc_poker", "goofspiel(num_cards=4)", GAMES["Battleship 2x2"]])
def test_a_parallel_walk_gives_identical_arrays(walked, monkeypatch, spec):
    serial = walked(spec)
    monkeypatch.setattr(walking, "_PARALLEL_ABOVE", 0)
    monkeypatch.setattr(walking, "usable_cores", lambda: 3)
    monkeypatch.setattr(walking, "walk_game", walk := mock.Mock(wraps=walking.walk_game))
    parallel = rm.to_sequence_form(spec)
    assert walk.call_args.args[1] == 3
    assert (
        parallel.payoffs.matrix != serial.payoffs.matrix
    ).nnz == 0 and parallel.histories == serial.histories
    np.testing.assert_equal(parallel.index.slots, serial.index.slots)
    np.testing.assert_equal(
        dataclasses.asdict(parallel.infosets), dataclasses.asdict(serial.infosets)
    )
    np.testing.assert_equal(
        [t[:-1] for t in parallel.treeplexes], [t[:-1] for t in serial.treeplexes]
    )


def test_a_game_that_openspiel_cannot_score_is_still_solved(monkeypatch):
    monkeypatch.delattr(ToyGame, "make_py_observer")
    with pytest.warns(rm.GameWarning, match="make_py_observer"):
        assert rm.solve(ToyGame(pennies())).evaluator == "internal"


def test_progress_is_reported():
    heard = []
    rm.to_sequence_form(GAMES["Goofspiel 5"], progress=lambda *counts: heard.append(counts))
    assert heard[0][0] < heard[-1][0] == 26931
    assert heard[-1][1] == pytest.approx(26931, rel=0.5)


@pytest.mark.parametrize("kind", [KeyError, IndexError, NotImplementedError])
@pytest.mark.parametrize("probabilities", [[0.5, 0.5], [0, 1]])
def test_an_error_in_the_games_code_surfaces_at_once(monkeypatch, kind, probabilities):
    raised = []

    def faulty(state):
        raised.append(kind("a slip"))
        raise raised[-1]

    monkeypatch.setattr(ToyState, "returns", faulty)
    with pytest.raises(kind) as caught:
        rm.to_sequence_form(ToyGame(chance(probabilities, pennies(), pennies())))
    assert raised == [caught.value] and caught.traceback[-1].name == "faulty"
