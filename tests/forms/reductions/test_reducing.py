"""A reduction must lose nothing: OpenSpiel and a linear program judge in the whole game."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.forms.reductions import sparse_games
from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.solving.auto import AutoEngine
from tests.factored_oracles import factored, scores
from tests.oracles import GAMES, VALUES, tree_value
from tests.toy_games import ToyGame, chance, move, random_tree


def renamed(node, suffix, rng):
    """The same subgame under other names, with each set's actions in another order."""
    if not isinstance(node, tuple):
        return node
    player, key, children = node
    children = [renamed(child, suffix, rng) for child in children]
    if player < 0:
        return chance(key, *children)
    random.Random(f"{key}{suffix}").shuffle(children)
    return move(player, key + suffix, *children)


def symmetric_tree(seed):
    rng, tree = random.Random(seed), random_tree(seed)
    twins = [renamed(tree, suffix, rng) for suffix in "abc"]
    if seed % 2:
        return chance([0.25] * 4, *twins, renamed(random_tree(seed + 1), "d", rng))
    return move(rng.randrange(2), "which", *twins)


def assert_lifts_exactly(form, seed):
    reduction = form.reduction
    weights = np.random.default_rng(seed).random(sum(reduction.form.shape)) ** 4
    behaviour = behaviour_of(reduction.form.treeplexes, weights)
    small = scores(reduction.form, behaviour)
    whole = scores(form, reduction.lift(behaviour))
    assert whole == pytest.approx(small, abs=1e-12 * form.scale.spread)


@given(st.integers(0, 10**6), st.booleans())
def test_random_symmetric_trees_keep_their_value(seed, dominance):
    game = ToyGame(symmetric_tree(seed))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse_games, "_QUICK", 0 if dominance else 10**9)
        starts, start = [], AutoEngine.start
        patch.setattr(AutoEngine, "start", lambda *given: starts.append(start(*given)))
        form = rm.to_sequence_form(game)
        result = rm.solve(form, form="sequence", target=1e-10)
    assert len(starts) == 1  # An inexact reduction would be left by starting again.
    assert result.converged and result.evaluator == "openspiel" and result.shape == form.shape
    assert result.value == pytest.approx(tree_value(game), abs=1e-8)
    assert sum(form.shape) < 20 or form.reduction
    if form.reduction:
        assert_lifts_exactly(form, seed)


@pytest.mark.parametrize(("name", "factor"), [("Leduc", 3), ("Battleship 2x2", 20)])
def test_symmetries_are_found_without_knowing_the_game(walked, name, factor):
    form = walked(GAMES[name])
    assert sum(form.reduction.form.shape) * factor <= sum(form.shape)
    assert_lifts_exactly(form, 0)
    assert rm.solve(form).value == pytest.approx(VALUES[name], abs=1e-7)


def test_only_auto_reduces(walked):
    form = walked("leduc_poker")
    assert rm.make_solver("rs-rm+", form).engine.form is form
    solver = rm.make_solver("auto", form)
    assert solver.engine.form is not form
    assert tuple(map(len, solver.average_strategies())) == form.shape


def test_a_false_symmetry_costs_time_and_never_the_answer(monkeypatch):
    """Colours are told apart by hashes, so here two games collide."""

    def pennies(name, stake):
        return move(0, name, move(1, name, stake, -1), move(1, name, -1, 1))

    def form_with(stake):
        return rm.to_sequence_form(
            ToyGame(chance([0.5, 0.5], pennies("a", 2), pennies("b", stake)))
        )

    colours = sparse_games._symmetries(form_with(2).sparse_game)
    monkeypatch.setattr(sparse_games, "_symmetries", lambda _: colours)
    result = rm.solve(form := form_with(3), form="sequence", target=1e-10)
    assert form.reduction and result.converged
    assert result.value == pytest.approx((1 / 5 + 1 / 3) / 2)


FACTORED = {
    "two free suits": rm.holdem("KsQs7h2s4h", 100, 200, ranges=("88+,AJ+", "77+,KQ")),
    "a turn": rm.holdem("KsQs7s2s", 100, 100, bets=(), ranges=("JJ+,AK", "TT+,AQs")),
    "one hole card": "universal_poker(numRanks=3,numSuits=3,stack=300 300)",
    "mirrors": "dark_hex(board_size=2,gameversion=adh)",
}


@pytest.mark.parametrize("name", FACTORED)
@pytest.mark.parametrize("listable", [0, 150_000])
def test_factored_games_merge_their_own_symmetries(monkeypatch, name, listable):
    monkeypatch.setattr("rm_openspiel.forms.factored._LISTABLE", listable)
    form = factored(FACTORED[name])
    assert sum(form.reduction.form.shape) < 0.9 * sum(form.shape)
    assert_lifts_exactly(form, 1)


@settings(max_examples=10)
@given(st.sampled_from(["AcAd", "AhKh", "JdTd:0.5", "9c9h:0.25"]), st.integers(0, 1))
def test_a_range_that_tells_suits_apart_keeps_them_apart(hand, player):
    ranges = ["QQ,77,AQ", "QQ,88,KJ"]
    ranges[player] += f",{hand}"
    form = rm.to_sequence_form(rm.holdem("Ks6s5s2s3s", 100, 200, ranges=tuple(ranges)))
    assert_lifts_exactly(form, 2)
