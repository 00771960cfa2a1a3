"""Poker in pieces gives what the whole form gives, which other tests hold to OpenSpiel."""

import copy
import pickle
import tracemalloc

import numpy as np
import pyspiel
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel import limits
from rm_openspiel.algorithms import piece_engine
from rm_openspiel.algorithms.engine import Engine
from rm_openspiel.forms.strategies import plan_of
from rm_openspiel.games import piecewise_form
from rm_openspiel.games.poker import Poker
from rm_openspiel.games.poker.pieces import share, whole
from rm_openspiel.kernels import threads
from rm_openspiel.policies.piecewise import PiecewiseProfile
from tests.factored_oracles import factored, random_plays
from tests.games.poker.test_against_the_walk import random_game
from tests.oracles import DATA
from tests.poker_oracles import in_pieces, universal

SAMPLES = DATA / "v3" / "pieces"
FLOP_HOLDEM = {
    "betting": "limit",
    "numRounds": 2,
    "blind": "50 100",
    "raiseSize": "100 100",
    "firstPlayer": "1 2",
    "maxRaises": "3 4",
    "numSuits": 4,
    "numHoleCards": 2,
    "numBoardCards": "0 3",
}
GAMES = {
    "turn": lambda: rm.holdem(
        "Ks7s2s9s", 10, 40, ("AA,QJs,T8s:0.5", "KK,AhQs,AdQs,AcQs"), (1,), ()
    ),
    "flop": lambda: rm.holdem("Ks7s2s", 6, 9, ("AsQs,QhJh,QdJd,QcJc", "KK:0.25"), (), ()),
    "flop hold'em": lambda: universal(**FLOP_HOLDEM | {"numRanks": 2, "maxRaises": "1 1"}),
    "cards come first": lambda: universal(
        numRanks=3, numSuits=2, numRounds=1, numBoardCards="1", firstPlayer="1"
    ),
}


@pytest.fixture(autouse=True)
def every_game_is_large(monkeypatch):
    monkeypatch.setattr(piecewise_form, "_LARGE", 0)
    monkeypatch.setattr(share, "_SEQUENCES_PER_TASK", 100)
    monkeypatch.setattr(whole, "_SEQUENCES_PER_PART", 2_000)


def figures(evaluation):
    return *evaluation.values, *evaluation.best_response_values


def random_policy(form, seed):
    weights = np.random.default_rng(seed).random(form.pieces.starts[-1]) - 0.3
    return PiecewiseProfile(form, form.pieces, weights).policy()


def assert_scored_alike(game, seed):
    form, flat = in_pieces(game), factored(game)
    assert (form.shape, form.information_sets) == (flat.shape, flat.information_sets)
    policy = random_policy(form, seed)
    ours = rm.evaluate(form, policy)
    assert "_flat" not in vars(form)
    assert figures(ours) == pytest.approx(figures(rm.evaluate(flat, policy)), abs=1e-10)
    for player in range(2):
        earned = rm.evaluate(flat, ours.best_response(player)).values[player]
        assert earned == pytest.approx(ours.best_response_values[player], abs=1e-10)


@pytest.mark.parametrize("name", GAMES)
def test_scores_and_best_responses(name):
    assert_scored_alike(GAMES[name](), 0)


@pytest.mark.filterwarnings("ignore::rm_openspiel.GameWarning")
@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_random_games_with_a_card_to_come(seed):
    games = (random_game(seed + 10_000 * k) for k in range(1_000))
    assert_scored_alike(next(g for g in games if Poker.of(g).can_be_cut), seed)


def test_openspiel_scores_the_policy_alike():
    form = in_pieces(GAMES["cards come first"]())
    policy = random_policy(form, 1)
    theirs = pyspiel.nash_conv(form.game, pyspiel.TabularPolicy(policy.to_dict()))
    assert rm.evaluate(form, policy).nash_conv == pytest.approx(theirs, abs=1e-10)


def test_uniform_play_in_flop_holdem_is_an_independent_models():
    scored = rm.evaluate(universal(**FLOP_HOLDEM, numRanks=7))
    assert scored.best_response_values == pytest.approx((173.662081596, 129.821644678), abs=1e-9)


def one_step(flat, rule, iteration, regrets, behaviour):
    """The whole form's regrets and play after both players answer `behaviour`."""
    engine = Engine(flat, rule._replace(alternating=False))
    engine.start(None)
    engine.state.counters["iteration"] = iteration
    engine.state.weights[:] = regrets / flat.scale.unit
    engine.state.behaviour[:], engine.state.plan[:] = behaviour, plan_of(flat.treeplexes, behaviour)
    engine.run(1)
    return engine.regrets(), engine.last()


@pytest.mark.parametrize("algorithm", ["cfr", "cfr+", "dcfr", "pcfr+"])
def test_each_step_is_the_whole_forms(monkeypatch, algorithm):
    """Whole runs would drift apart, since rounding decides the play where regrets are zero."""
    monkeypatch.setattr(piece_engine, "_SINGLE_PRECISION", 1)
    game = GAMES["turn"]()
    flat, solver = factored(game), rm.make_solver(algorithm, in_pieces(game))
    engine, middle, sums = solver.engine, flat.shape[0], 0.0
    for t in range(1, 5):
        regrets, before = engine.regrets(), engine.last().behaviour
        solver.run(1)
        after = engine.last().behaviour
        between = np.append(after[:middle], before[middle:])
        first, second = (one_step(flat, engine.rule, t - 1, regrets, b) for b in (before, between))
        expected, play = (
            np.append(a[:middle], b[middle:]) for a, b in zip(first, second, strict=True)
        )
        np.testing.assert_allclose(engine.regrets(), expected, atol=1e-12)
        np.testing.assert_allclose(after[expected > 1e-6], play[expected > 1e-6], atol=1e-4)
        sums += t**engine.rule.average_power * plan_of(flat.treeplexes, between)
    np.testing.assert_allclose(np.concatenate(solver.average_strategies()), sums / sums[-1])


@pytest.mark.parametrize("options", [{"algorithm": "rm+"}, {"initial_policy": [None, None]}])
def test_other_runs_list_the_game(options):
    form = in_pieces(GAMES["turn"]())
    assert rm.solve(form, target=1, verify=False, **options).converged and "_flat" in vars(form)


@pytest.mark.parametrize("name", GAMES)
def test_solving_reports_what_openspiel_confirms(name):
    form = in_pieces(GAMES[name]())
    result = rm.solve(form, target=1e-4 * form.scale.spread, verify=False)
    assert result.converged and "_flat" not in vars(form)
    assert result.profile.weights.dtype == np.float32
    scored, (low, high) = rm.evaluate(factored(form.game), result.policy), result.value_bounds
    assert result.exploitability == pytest.approx(scored.exploitability, abs=1e-10)
    assert result.value == pytest.approx(scored.values[0], abs=1e-10) and low < result.value < high


def test_a_long_run_passes_what_float32_can_reach(monkeypatch):
    monkeypatch.setattr(piece_engine, "_SINGLE_PRECISION", 50)
    result = rm.solve(in_pieces(GAMES["cards come first"]()), "pcfr+", target=1e-7)
    assert result.converged and result.evaluator == "openspiel"


def test_no_bit_depends_on_the_threads(monkeypatch):
    monkeypatch.setattr(threads, "_WORK_PER_THREAD", 1)
    monkeypatch.setattr(threads, "_WORK_PER_START", 1)
    found = []
    for count in "1", "3":
        monkeypatch.setenv("RM_OPENSPIEL_THREADS", count)
        solver = rm.make_solver("auto", in_pieces(GAMES["turn"]()))
        found.append((solver.trace(5).tobytes(), solver.engine.average().weights.tobytes()))
    assert found[0] == found[1]


def test_a_policy_stays_as_it_was_when_the_run_goes_on():
    form = in_pieces(GAMES["turn"]())
    solver = rm.make_solver("auto", form)
    solver.run(5)
    policy, twin = solver.average_policy(), copy.copy(solver)
    before = rm.evaluate(form, policy).exploitability
    solver.run(20)
    assert rm.evaluate(form, solver.average_policy()).exploitability < before
    for kept in policy, twin.average_policy():
        assert rm.evaluate(form, kept).exploitability == before


@pytest.mark.parametrize("algorithm", ["auto", "pcfr+"])
def test_a_run_resumes_bit_for_bit(tmp_path, algorithm):
    """The game is loaded whole, as one this small always is."""
    solver = rm.make_solver(algorithm, in_pieces(GAMES["turn"]()))
    solver.trace(4)
    solver.save(path := tmp_path / "run.npz")
    resumed = rm.load_solver(path), pickle.loads(pickle.dumps(solver))
    solver.run(4)
    for other in resumed:
        other.run(4)
        assert other.algorithm == solver.algorithm and other.engine.best[1] == solver.engine.best[1]
        assert np.array_equal(other.engine.average().weights, solver.engine.average().weights)


def test_a_policy_plays_alike_once_saved_or_pickled(tmp_path):
    game = GAMES["flop hold'em"]()
    result = rm.solve(in_pieces(game), target=1, verify=False)
    for suffix in "npz", "json":
        result.save_policy(tmp_path / f"policy.{suffix}")
    loaded = [rm.load_policy(path) for path in tmp_path.iterdir()]
    for policy in *loaded, pickle.loads(pickle.dumps(result)).policy:
        for states in random_plays(game, 10):
            for state in states:
                expected = result.policy.action_probabilities(state)
                assert policy.action_probabilities(state) == pytest.approx(expected)


def test_the_samples_are_of_their_game():
    form = in_pieces(GAMES["turn"]())
    policy, saved = rm.load_policy(SAMPLES / "policy.npz"), rm.load_solver(SAMPLES / "run.npz")
    assert rm.evaluate(factored(form.game), policy).exploitability < 0.01
    assert (saved.algorithm, saved.iteration) == ("dcfr", 300)
    saved.run(30)
    assert rm.evaluate(factored(form.game), saved.average_policy()).exploitability < 0.01


@pytest.mark.parametrize("name", ["weights", "symmetries"])
@pytest.mark.parametrize(
    "damage", [lambda w: w[1:], lambda w: w * np.nan, lambda w: np.int8(w > 0)]
)
def test_damaged_arrays_are_refused(tmp_path, name, damage):
    arrays = dict(np.load(SAMPLES / "policy.npz"))
    np.savez(path := tmp_path / "policy.npz", **arrays | {name: damage(arrays[name])})
    with pytest.raises(rm.GameError, match="damaged"):
        rm.load_policy(path)


def network(player, tensors, legal_mask):
    """It tells all cards and lines apart."""
    weights = np.random.default_rng(player).normal(size=(tensors.shape[1], legal_mask.shape[1]))
    odds = (1.1 + np.sin(tensors @ weights)) * legal_mask
    return odds / odds.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("name", [name for name in GAMES if name != "flop"])
def test_a_network_is_scored_part_by_part(name):
    game, policy = GAMES[name](), rm.batched_policy(network)
    form, flat, other = in_pieces(game), factored(game), random_policy(in_pieces(game), 2)
    for profile in policy, [other, policy], [policy, None]:
        expected = figures(rm.evaluate(flat, profile))
        assert figures(rm.evaluate(form, profile)) == pytest.approx(expected, abs=1e-10)
    assert "_flat" not in vars(form)


def test_a_symmetric_network_is_asked_less():
    form, asked = in_pieces(GAMES["flop hold'em"]()), []

    def by_rank(player, tensors, legal_mask):
        asked.append(len(tensors))
        ranks = tensors[:, 2:18].reshape(-1, 4, 4).sum(axis=2)
        return network(player, np.hstack([ranks, tensors[:, 18:]]), legal_mask)

    plain, full = rm.evaluate(form, rm.batched_policy(by_rank)), sum(asked)
    merged = rm.evaluate(form, rm.batched_policy(by_rank, symmetric=True))
    assert figures(merged) == pytest.approx(figures(plain), abs=1e-10)
    assert sum(asked) - full < full / 8
    earned = rm.evaluate(form, merged.best_response(1)).values[1]
    assert earned == pytest.approx(plain.best_response_values[1], abs=1e-10)


def test_a_run_takes_about_eight_bytes_a_sequence():
    form = rm.to_sequence_form(universal(**FLOP_HOLDEM, numRanks=6))
    rm.solve(form, target=100)  # The scratch is made once.
    tracemalloc.start()
    rm.solve(form, target=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 8 < peak / form.pieces.starts[-1] < 8.5


def test_a_game_that_fits_only_in_pieces(monkeypatch):
    game = universal(**FLOP_HOLDEM, numRanks=6)
    monkeypatch.setattr(limits, "usable_memory", lambda: 50_000_000)
    with pytest.warns(rm.GameWarning, match="has not checked"):
        assert rm.solve(game, target=100, verify=True).converged
    with pytest.raises(rm.GameError, match="alternating CFR rules need far less"):
        rm.solve(game, "rm+")
    monkeypatch.setattr(limits, "usable_memory", lambda: 1_000_000)
    with pytest.raises(rm.GameError, match=r"too big.*numRanks"):
        rm.evaluate(game)
