"""Everything that works on a walked game works on those that are built without a walk."""

import copy
import json
import pickle

import numpy as np
import pyspiel
import pytest
from open_spiel.python import policy as policy_lib

import rm_openspiel as rm
from rm_openspiel.games.dice import LiarsDice
from rm_openspiel.games.factored_form import FactoredForm
from rm_openspiel.games.walked.form import WalkedForm
from rm_openspiel.solving.catalogue import SOLVERS
from tests.factored_oracles import factored
from tests.oracles import DATA
from tests.poker_oracles import full_deck

DICE = "liars_dice(numdice=2,dice_sides=2)"
POKER = "universal_poker(numRanks=3,numSuits=2,stack=400 400)"
HEX = "dark_hex(board_size=2,gameversion=adh)"
RIVER = full_deck("4s8hTc9h2s", 500, 20_000)
# Sets and missed draws against a hand that beats only the draws. The value is 25.
TOY = {"board": "Ks7h2h9c4d", "pot": 100, "stack": 150, "bets": ()}
TOY["ranges"] = "KK,QhJh,JhTh,6h5h", "AdAc"


@pytest.fixture(scope="module")
def river():
    return rm.to_sequence_form(RIVER)


@pytest.fixture(scope="module")
def start():
    """From uniform play, many regrets are zero up to rounding, and the last bit decides."""
    uniform = policy_lib.TabularPolicy(pyspiel.load_game(DICE))
    return uniform.copy_with_noise(1, 1, np.random.RandomState(0))


@pytest.mark.parametrize("algorithm", [n for n, c in SOLVERS.items() if c.only_form != "normal"])
def test_every_algorithm_follows_the_walks_iterates(walked, start, algorithm):
    first = rm.make_solver(algorithm, factored(DICE), initial_policy=start)
    second = rm.make_solver(algorithm, walked(DICE), form="sequence", initial_policy=start)
    figures = []
    for solver in first, second:
        solver.engine.rule, state = first.engine.rule, solver.engine.state
        state.weights[:] = state.behaviour
        solver.run(30)
        figures.append(pyspiel.exploitability(solver.game, solver.average_policy()))
    assert figures[0] == pytest.approx(figures[1], rel=1e-9)


@pytest.mark.parametrize("spec", [DICE, POKER, HEX])
def test_policies_pass_between_the_two_routes(tmp_path, spec):
    form, walked = factored(spec), rm.to_sequence_form(spec)
    result = rm.solve(form, target=1e-4 * form.scale.spread)
    assert result.converged and (result.evaluator, result.check) == ("openspiel", "best responses")
    assert result.value == pytest.approx(rm.solve(walked).value, abs=3 * result.target)
    policies = [result.policy, pickle.loads(pickle.dumps(result.policy)), result.policy.to_dict()]
    for suffix in "npz", "json", "csv":
        result.save_policy(path := tmp_path / f"policy.{suffix}")
        policies += [path, rm.load_policy(path)]
    for policy in policies:
        figures = [rm.evaluate(game, policy).exploitability for game in (form, walked)]
        assert figures == pytest.approx([result.exploitability] * 2, abs=1e-11)

    noisy = policy_lib.TabularPolicy(form.game).copy_with_noise(1, 1, np.random.RandomState(0))
    network = rm.batched_policy(lambda _, tensors, mask: mask / mask.sum(axis=1, keepdims=True))
    for policy in noisy, network:
        expected = rm.evaluate(walked, policy).best_response_values
        assert rm.evaluate(form, policy).best_response_values == pytest.approx(expected)


def test_an_edit_to_the_table_is_seen_everywhere():
    form = factored(DICE)
    policy = rm.solve(form, max_iterations=50).policy
    twin, state = copy.copy(policy), form.handle.state_after([0, 0, 1, 1])
    policy.policy_for_key(state.information_state_string())[:] = np.eye(9)[7]
    assert policy.action_probabilities(state)[7] == 1 != twin.action_probabilities(state)[7]
    expected = pyspiel.exploitability(form.game, policy)
    for same in policy, copy.copy(policy), pickle.loads(pickle.dumps(policy)):
        assert rm.evaluate(form, same).exploitability == pytest.approx(expected)


def test_the_river_is_solved_resumed_and_started_from(tmp_path, river):
    assert river.histories > 40_000_000
    assert rm.evaluate(river).exploitability == pytest.approx(3011.038227)
    result = rm.solve(river)
    assert result.converged and result.target == 0.05 and result.check == "none"
    assert result.value_bounds[1] >= -17.765 and result.value_bounds[0] <= -17.712
    assert rm.solve(river, target=0.5, initial_policy=result.policy).iterations == 0

    solver = rm.make_solver("auto", river)
    solver.run(5)
    solver.save(tmp_path / "run")
    twins = rm.load_solver(tmp_path / "run"), rm.load_solver(tmp_path / "run", RIVER)
    twins += (pickle.loads(pickle.dumps(solver)),)
    solver.run(5)
    for twin in twins:
        twin.run(5)
        assert twin.algorithm == result.algorithm
        assert twin.algorithm == "dcfr (prediction=0.333333, alpha=1, beta=0.7, gamma=5)"
        np.testing.assert_equal(twin.average_strategies(), solver.average_strategies())
    with pytest.raises(rm.GameError, match="different game"):
        rm.load_solver(tmp_path / "run", full_deck("4s8hTc9h3s", 500, 20_000))


def test_a_trace_measures_what_openspiel_does():
    solver = rm.CFRPlusSolver(form := factored(POKER))
    figure = solver.trace(5)[-1]
    assert figure == pytest.approx(pyspiel.exploitability(form.game, solver.current_policy()))


def test_a_policy_too_large_for_a_table_still_plays(monkeypatch, river, tmp_path):
    monkeypatch.setattr("rm_openspiel.games.factored_form.MAX_TABLE_SETS", 100)
    monkeypatch.setattr("rm_openspiel.policies.computed._QUICK_TABLE", 100)
    result = rm.solve(RIVER, target=1.0)
    state = RIVER.new_initial_state()
    bots = [pyspiel.make_policy_bot(RIVER, player, 0, result.policy) for player in range(2)]
    assert sum(pyspiel.evaluate_bots(state, bots, 0)) == 0 and state.is_terminal()
    with pytest.raises(rm.GameError, match=r"too many to list.*\.npz"):
        result.save_policy(tmp_path / "policy.json")


def test_a_default_run_ends_and_says_where(monkeypatch, river):
    monkeypatch.setattr("rm_openspiel.solving.driver._EFFORT", 2e7)
    with pytest.warns(rm.GameWarning, match=r"ends after 2\d iterations, here at"):
        assert not rm.solve(river).converged


def test_compare_leaves_out_what_cannot_run(river):
    with pytest.warns(rm.GameWarning, match="Left out: openspiel-cfr"):
        rows = rm.compare(river, ["cfr+", "dcfr", "openspiel-cfr"], iterations=9, workers=2).rows
    assert [(row.status, row.evaluator) for row in rows] == [("iteration limit", "internal")] * 2


@pytest.mark.parametrize(
    ("game", "advice"),
    [
        ("liars_dice(numdice=5)", "numdice"),
        ("dark_hex(board_size=4)", "num_rows"),
        (pyspiel.hunl_game_string("fcpa"), "boardCards"),
    ],
)
def test_what_cannot_fit_is_refused_with_its_memory(game, advice):
    with pytest.raises(rm.GameError, match=f"GiB of memory.*{advice}"):
        rm.to_sequence_form(game, progress=lambda *_: pytest.fail("built"))


def test_a_limit_that_is_given_still_holds_and_small_games_are_walked():
    with pytest.raises(rm.GameError, match="limit is 1,000,000"):
        rm.to_sequence_form(RIVER, max_histories=1e6)
    assert all(
        type(rm.to_sequence_form(game)) is WalkedForm for game in (DICE, "dark_hex(board_size=2)")
    )


def test_a_walked_checkpoint_resumes_though_its_game_now_has_a_family(monkeypatch, tmp_path):
    rm.CFRSolver(DICE).save(tmp_path / "run")
    monkeypatch.setattr(LiarsDice, "walk_limit", 0)
    assert type(rm.to_sequence_form(DICE)) is FactoredForm
    assert type(rm.load_solver(tmp_path / "run", DICE).form) is WalkedForm


@pytest.mark.parametrize("path", sorted(DATA.glob("v2/factored/*.npz")), ids=lambda p: p.stem)
def test_saved_vectors_still_fit_their_layout(path):
    policy = rm.load_solver(path).best_policy() if "run" in path.stem else rm.load_policy(path)
    assert pyspiel.exploitability(policy.game, policy) < 1e-3 * policy.game.max_utility()


def test_a_game_that_is_built_again_differently_is_refused(monkeypatch, tmp_path):
    rm.CFRSolver(factored(DICE)).save(tmp_path / "run")
    monkeypatch.setattr(FactoredForm, "fingerprint", "another")
    with pytest.raises(rm.GameError, match="not the game that was saved"):
        rm.load_solver(tmp_path / "run")


def test_a_damaged_compact_policy_is_refused(tmp_path):
    arrays = dict(np.load(DATA / "v2" / "factored" / "dice.npz"))
    arrays["behaviour"][0] += 0.5
    np.savez(tmp_path / "policy.npz", **arrays)
    with pytest.raises(rm.GameError, match="damaged"):
        rm.load_policy(tmp_path / "policy.npz")


def test_holdem_has_its_value_and_pickles_without_internal_names():
    result = rm.solve(rm.holdem(**TOY))
    assert result.value == pytest.approx(25) and result.evaluator == "openspiel"
    assert b"rm_openspiel." not in pickle.dumps((result, result.policy, result.policy.game))


def test_the_commands_on_an_endgame_file(cli, tmp_path):
    reaches = " ".join(["1"] * 2652)
    (path := tmp_path / "end.txt").write_text(
        f"-round 4\n-board 4s8hTc9h2s\n-pot 30000\n-reach {reaches}\n"
    )
    game, saved = f"--game={path}", tmp_path / "policy.npz"
    outputs = f"--output={saved}", f"--grid={tmp_path}/grid.svg", "--line=check"
    status, output, _ = cli("solve", game, "--target=30", *outputs)
    assert status == 0 and "(0.1% of the pot), reached" in output and "after check" in output
    assert "AKs" in (tmp_path / "grid.svg").read_text()
    assert json.loads(cli("evaluate", game, f"--policy={saved}", "--json")[1])["nash_conv"] < 60
    assert "Choose from: check" in cli("solve", game, "--line=fold")[2]
    assert "after check" in cli("solve", f"--game={POKER}", "--line=check")[1]
    assert cli("solve", "--game=kuhn_poker", f"--grid={tmp_path}/grid.svg")[0] == 2
