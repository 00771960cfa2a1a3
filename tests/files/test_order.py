"""Saved vectors outlive any change to the order of sequences in memory."""

import json
import pickle

import numpy as np
import pyspiel
import pytest

import rm_openspiel as rm
from rm_openspiel.forms.reductions import sparse_games
from rm_openspiel.games.poker import streets
from tests.factored_oracles import factored
from tests.oracles import DATA, state_after

SAMPLES = DATA / "v2" / "layouts"  # with the figures that the commit which saved them gave
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
RIVER = "4s8hTc9h2s", 100, 400, ("99+,AQs+,76s:0.5", "TT-88,KQs,QJs"), (1,), ()
UNEVEN = "4s8hTc9h2s", 100, 400, ("99+,AK,AcKc:0.1,AhKd:0.5", "TT-88,KQ,KsQs:0.2"), (1,), ()
TURN = "Ks9s5s2s", 100, 150, ("88+,AJ+,KQ,JTs", "QQ-33,AQ-A9"), (), ()


def loaded(path):
    return rm.load_solver(path) if path.suffix == ".npz" else pickle.loads(path.read_bytes())


def score(solver, policy):
    return rm.evaluate(solver.form, policy).exploitability


@pytest.mark.parametrize(
    "path",
    sorted([*SAMPLES.glob("*_run.npz"), *SAMPLES.glob("*_solver.pickle")]),
    ids=lambda path: path.stem,
)
def test_runs_of_version_2_hold_the_same_play_and_go_on_alike(path):
    solver, expected = loaded(path), EXPECTED[path.stem.rpartition("_")[0]]
    policy = solver.average_policy()
    for history, probabilities in expected["plays"]:
        found = policy.action_probabilities(state_after(solver.game, history))
        assert list(found.values()) == pytest.approx(probabilities, abs=1e-12)
    assert score(solver, policy) == pytest.approx(expected["average"])
    solver.run(8)
    assert score(solver, solver.current_policy()) == pytest.approx(expected["later"])


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*_policy.npz")), ids=lambda path: path.stem)
def test_compact_policies_of_version_1_score_as_they_did(path):
    name = path.stem.rpartition("_")[0]
    form = rm.load_solver(SAMPLES / f"{name}_run.npz").form
    assert rm.evaluate(form, path).exploitability == pytest.approx(EXPECTED[name]["policy"])


def test_pickled_results_of_version_2_score_as_they_did():
    result, policy, evaluation = pickle.loads((SAMPLES / "river_result.pickle").read_bytes())
    game = rm.holdem(*RIVER)
    for same in result.policy, policy:
        assert rm.evaluate(game, same).exploitability == pytest.approx(EXPECTED["river"]["policy"])
    earned = rm.evaluate(game, evaluation.best_response(1)).values[1]
    assert earned == pytest.approx(evaluation.best_response_values[1])


def reverse_equal_hands(monkeypatch):
    """Another valid layout, with the very same blocks and parents."""
    usual = streets._holdings

    def holdings(*arguments, **options):
        found = usual(*arguments, **options)
        hands = found.hands[np.lexsort((-found.hands, found.strengths, found.boards))]
        found.numbers[found.boards, hands] = np.arange(len(hands))
        return found._replace(hands=hands)

    monkeypatch.setattr(streets, "_holdings", holdings)


def narrow_the_dice(monkeypatch):
    monkeypatch.setattr("rm_openspiel.games.dice.layout.WIDTH", 2)


def reduce_otherwise(monkeypatch):
    monkeypatch.setattr(sparse_games, "_QUICK", 0)
    monkeypatch.setattr(sparse_games, "_WORTHWHILE", 0.999)


def reduce_nothing(monkeypatch):
    monkeypatch.setattr(sparse_games, "_WORTHWHILE", 0.0)


@pytest.mark.parametrize(
    ("make", "algorithm", "change"),
    [
        (lambda: rm.holdem(*UNEVEN), "dcfr", reverse_equal_hands),
        (lambda: rm.holdem(*TURN), "auto", reverse_equal_hands),
        (lambda: factored("liars_dice(dice_sides=3)"), "cfr+", narrow_the_dice),
        (lambda: "leduc_poker", "auto", reduce_otherwise),
        (lambda: "leduc_poker", "auto", reduce_nothing),
    ],
)
def test_what_is_saved_opens_under_another_layout(monkeypatch, tmp_path, make, algorithm, change):
    solver = rm.make_solver(algorithm, make())
    solver.run(14)
    solver.engine.best = solver.engine.best_of(*solver.engine.measure())
    solver.run(1)
    result = rm.solve(solver.form, algorithm, target=0.02 * solver.form.scale.spread, verify=False)
    solver.save(tmp_path / "run.npz")
    result.save_policy(tmp_path / "policy.npz")
    pickled = pickle.dumps((solver, result, result.policy, rm.evaluate(solver.form, result.policy)))
    kinds = "current_policy", "average_policy", "best_policy"
    expected = [score(solver, getattr(solver, kind)()) for kind in kinds]
    before = solver.engine.state.behaviour

    change(monkeypatch)
    twin, again, policy, evaluation = pickle.loads(pickled)
    for same in twin, rm.load_solver(tmp_path / "run.npz"):
        assert not np.array_equal(same.engine.state.behaviour, before)
        assert [score(same, getattr(same, kind)()) for kind in kinds] == pytest.approx(expected)
        same.run(100)
        assert score(same, same.average_policy()) < expected[1] / 2
    for same in again.policy, policy, tmp_path / "policy.npz":
        assert score(twin, same) == pytest.approx(result.exploitability)
    np.testing.assert_allclose(again.strategies[0], twin.form.strategies_of(again.behaviour)[0])
    earned = rm.evaluate(twin.form, evaluation.best_response(0)).values[0]
    assert earned == pytest.approx(evaluation.best_response_values[0])


def dice_name(state):
    history = state.history()
    return sum(1 << bid for bid in history[2:]), history[state.current_player()]


def phantom_name(state):
    """The player's tries, as the cell and whether it failed."""
    history, player = state.history(), state.current_player()
    tries = [(cell, cell in history[:k]) for k, cell in enumerate(history)][player::2]
    return len(tries), tries


def poker_name(state):
    return len(state.board), state.board, state.hands[state.current_player()], state.moves


@pytest.mark.parametrize(
    ("game", "name_of"),
    [
        (pyspiel.load_game("liars_dice(dice_sides=3)"), dice_name),
        (pyspiel.load_game("dark_hex(board_size=2,gameversion=adh)"), phantom_name),
        (rm.holdem("Ks9s5s2s", 100, 250, ("AsAh,QhQc", "JJ"), (1,), ()), poker_name),
    ],
)
def test_the_stored_order_is_the_documented_one(game, name_of):
    form, expected = factored(game), []
    for player, treeplex in enumerate(form.treeplexes):
        choices = [at for at in form.index.decisions(player) if len(at.actions) > 1]
        choices.sort(key=lambda at: name_of(state_after(game, at.history)))
        expected += [*np.concatenate([at.sequences for at in choices]), treeplex.stop - 1]
    assert form.stored_order.tolist() == expected
