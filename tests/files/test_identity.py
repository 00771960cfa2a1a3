"""What is solved, scored, saved and resumed is the user's own game, and no other."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pyspiel
import pytest
from open_spiel.python import policy as policy_lib
from open_spiel.python.games import kuhn_poker

import rm_openspiel as rm
from rm_openspiel.policies import verification
from tests.oracles import ROOT, openspiel_exploitability
from tests.toy_games import ToyGame, ToyState, chance, move, pennies


class HighStakesState(kuhn_poker.KuhnPokerState):
    def returns(self):
        return [10 * payoff for payoff in super().returns()]


class HighStakesKuhn(kuhn_poker.KuhnPokerGame):
    def new_initial_state(self):
        return HighStakesState(self)


def copies_of(solver, tmp_path):
    solver.save(tmp_path / "run")
    return [rm.load_solver(tmp_path / "run"), pickle.loads(pickle.dumps(solver))]


def uniform_exploitability(solver):
    return openspiel_exploitability(solver.game, solver.current_policy())


@pytest.mark.parametrize("workers", [None, 2])
def test_a_game_that_draws_its_payoffs_as_it_is_played(monkeypatch, workers):
    monkeypatch.setattr("rm_openspiel.games.walked.form._PARALLEL_ABOVE", 0)
    inner = "turn_based_simultaneous_game(game=goofspiel(num_cards=4,imp_info=True))"
    game = pyspiel.load_game(f"add_noise(game={inner},epsilon=1.0,seed=1)")
    result = rm.solve(game, target=1e-4, workers=workers)
    assert result.converged and result.evaluator == "openspiel"


def test_a_disagreement_clears_converged_and_shows_both_figures():
    game = ToyGame(pennies())
    form = rm.to_sequence_form(game)
    game.root.node = move(0, "first", move(1, "second", 9, -1), move(1, "second", -1, 1))
    with pytest.warns(rm.GameWarning, match=r"exploitability of 1\.4, and ours \d.*disagrees"):
        result = rm.solve(form)
    assert not result.converged and result.exploitability == pytest.approx(1.4)
    assert result.value_bounds[0] <= 2 / 3 <= result.value_bounds[1]
    assert "disagrees" in rm.compare(form, ["auto"]).rows[0].status


def test_nan_from_openspiel_is_a_disagreement(monkeypatch):
    monkeypatch.setattr(verification, "openspiel_best_values", lambda *_: [np.nan, 0.0])
    with pytest.warns(rm.GameWarning, match="disagrees"):
        assert not rm.solve("kuhn_poker").converged


def test_a_subclass_of_a_python_game_stays_itself(tmp_path):
    solver = rm.CFRSolver(HighStakesKuhn())
    policy = pickle.loads(pickle.dumps(solver.current_policy()))
    assert type(policy.game) is HighStakesKuhn
    for twin in [*copies_of(solver, tmp_path), copy.deepcopy(solver)]:
        assert uniform_exploitability(twin) == pytest.approx(110 / 24)


@pytest.mark.filterwarnings("ignore:The runs stay")
def test_workers_race_on_the_users_game():
    ours, theirs = rm.compare(
        HighStakesKuhn(), ["cfr", "openspiel-cfr"], iterations=9, workers=2
    ).rows
    assert ours.average == pytest.approx(theirs.average) and ours.evaluator == "openspiel"


def test_a_rebuilt_game_that_differs_is_refused(tmp_path):
    game = kuhn_poker.KuhnPokerGame()
    game.new_initial_state = lambda: HighStakesState(game)
    solver = rm.CFRSolver(game)
    rm.solve(game).save_policy(tmp_path / "policy.json")
    for twin in [*copies_of(solver, tmp_path), rm.load_policy(tmp_path / "policy.json")]:
        with pytest.raises(rm.GameError, match="different game"):
            _ = twin.game


@pytest.mark.parametrize("load", [str, pyspiel.load_game])
@pytest.mark.parametrize(
    "spec",
    [
        "restricted_nash_response(game=kuhn_poker(),p=0.3,fixed_player=1)",
        "restricted_nash_response(game=kuhn_poker())",
        "add_noise(game=kuhn_poker(),epsilon=1.0,seed=1)",
        "misere(game=python_kuhn_poker())",
    ],
)
def test_wrapped_games_are_rebuilt(tmp_path, spec, load):
    solver = rm.CFRSolver(load(spec))
    for twin in copies_of(solver, tmp_path):
        assert uniform_exploitability(twin) == uniform_exploitability(solver)


def test_games_that_forget_different_things_are_told_apart(tmp_path):
    def game(*keys):
        return ToyGame(move(0, "first", *(move(0, key, 0, n) for n, key in enumerate(keys))))

    rm.CFRSolver(game("a", "b", "a")).save(tmp_path / "run")
    with pytest.raises(rm.GameError, match="different game"):
        rm.load_solver(tmp_path / "run", game("a", "b", "b"))


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_probabilities_follow_their_strategies_when_a_table_is_sorted(tmp_path, suffix):
    table, saved = tmp_path / "game.csv", tmp_path / f"policy.{suffix}"
    table.write_text(",L,R\nU,3,-1\nD,-2,4\n")
    result = rm.solve(table)
    result.save_policy(saved)
    table.write_text(",L,R\nD,-2,4\nU,3,-1\n")
    for policy in rm.load_policy(saved, table), rm.load_policy(saved), result.policy:
        again = rm.solve(table, initial_policy=policy, max_iterations=0)
        np.testing.assert_allclose(again.strategies[0], [0.4, 0.6], atol=1e-7)
    with pytest.raises(rm.GameError, match="match them by name"):
        _ = rm.load_policy(saved).game
    table.write_text(",L,R\nHigh,-2,4\nU,3,-1\n")
    with pytest.raises(rm.GameError, match="no action 'High'"):
        rm.load_policy(saved, table)


def test_a_policy_for_a_smaller_matrix_is_refused():
    theirs = policy_lib.TabularPolicy(pyspiel.convert_to_turn_based(pyspiel.load_game("matrix_mp")))
    for policy in rm.solve(np.eye(2)).policy, theirs:
        with pytest.raises(rm.GameError, match="has 2 actions"):
            rm.solve("matrix_rps", initial_policy=policy)


class Twice(rm.CFRSolver):
    def evaluate_and_update_policy(self):
        self.run(2)


def test_a_subclass_of_a_solver_resumes_as_itself(tmp_path):
    assert [type(twin) for twin in copies_of(Twice("kuhn_poker"), tmp_path)] == [Twice] * 2
    code = "import sys, rm_openspiel as rm; rm.load_solver(sys.argv[1])"
    elsewhere = subprocess.run([sys.executable, "-c", code, tmp_path / "run"], capture_output=True)
    assert b"Twice. Define or import that class" in elsewhere.stderr


def test_a_copied_solver_goes_its_own_way():
    solver = rm.CFRSolver("kuhn_poker")
    copy.copy(solver).run(5)
    assert solver.iteration == 0


def test_a_game_with_a_thread_pool_is_not_forked():
    code = """
from concurrent.futures import ThreadPoolExecutor
import rm_openspiel as rm
from tests.toy_games import *
pool, plain = ThreadPoolExecutor(1), ToyState.returns
ToyState.returns = lambda state: pool.submit(plain, state).result()
root = pennies()
for _ in range(4):
    root = chance([0.25] * 4, *[root] * 4)
game = ToyGame(root)
assert rm.solve(game).evaluator == rm.solve(game, workers=2).evaluator == "openspiel"
assert rm.compare(game, ["auto"], workers=2).rows[0].status == "solved"
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120, cwd=ROOT)


@pytest.mark.filterwarnings("ignore:Stopped short")
def test_a_very_wide_matrix_is_not_scored_by_default(monkeypatch):
    monkeypatch.setattr(verification, "openspiel_best_values", lambda *_: pytest.fail("scored"))
    matrix = np.random.default_rng(0).normal(size=(5, 100_000))
    assert rm.solve(matrix, max_iterations=1).evaluator == "internal"


@pytest.mark.parametrize("impossible", [float("nan"), move(0, "no actions"), "raise"])
def test_an_impossible_outcome_cannot_spoil_a_game(monkeypatch, impossible):
    apply = ToyState._apply_action

    def refuse(state, action):
        apply(state, action)
        if state.at.node == "raise":
            raise KeyError("impossible")

    monkeypatch.setattr(ToyState, "_apply_action", refuse)
    with pytest.warns(rm.GameWarning, match="probability 0"):
        result = rm.solve(ToyGame(chance([1, 0], pennies(), impossible)))
    assert result.converged and result.value == pytest.approx(0.2)


def test_an_impossible_outcome_cannot_spoil_a_constant_sum():
    assert rm.solve(ToyGame(chance([1, 0], pennies(), [1, 1]))).value == pytest.approx(0.2)


def test_a_deal_that_is_mostly_impossible_is_not_played_out():
    game = ToyGame(chance([1] + [0] * 2000, pennies(), *[pennies("x", "y")] * 2000))
    assert rm.to_sequence_form(game).histories == 8


def test_poker_with_ranges_is_solved_and_its_name_shortened(cli):
    reaches = np.zeros((2, 1326), int)
    reaches[0, [-1, 100]] = reaches[1, [-7, 200]] = 1
    spec = (
        "universal_poker(betting=nolimit,numPlayers=2,numRounds=4,blind=250 250,"
        "firstPlayer=2 1 1 1,numSuits=4,numRanks=13,numHoleCards=2,numBoardCards=0 3 1 1,"
        "stack=1000 1000,bettingAbstraction=fcpa,boardCards=4s8hTc9h2s,"
        f"handReaches={' '.join(map(str, reaches.flat))})"
    )
    status, output, errors = cli("solve", f"--game={spec}")
    assert status == 0 and ", reached" in output
    errors += (
        cli("solve", f"--game={spec[:-1]}")[2]
        + cli("solve", f"--game={spec}", "--max_histories=9")[2]
    )
    assert max(map(len, (output + errors).splitlines())) < 1000
