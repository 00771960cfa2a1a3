"""Solving around fixed decisions, against closed forms and best responses found by recursion."""

import collections
import functools
import json
import pickle

import numpy as np
import pyspiel
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.games.fixing import fixed_form
from tests.oracles import DATA, matrix_value, random_matrix, state_after
from tests.poker_oracles import in_pieces, random_play

ALWAYS_BETS = {card: {"Bet": 1} for card in "012"}
RIVER = rm.holdem("Ks7h2h9c4d", 100, 150, ("KK,QhJh,JhTh,6h5h", "AdAc,AsAh"), bets=())
TURN = rm.holdem("Ks7s2s9s", 10, 20, ("AhAd,AhAc,AdAc,QsJs", "KhKd,KhKc,KdKc"), (), ())


def best_value(game, policy, player, is_fixed):
    """What the player can earn by changing only the free decisions."""
    members = collections.defaultdict(list)

    def moves(state):
        if state.is_chance_node():
            return state.chance_outcomes()
        return policy.action_probabilities(state).items()

    def is_free(state):
        return state.current_player() == player and not is_fixed(state)

    def collect(state, reach):
        if is_free(state):
            members[state.information_state_string()].append((state, reach))
        for action, p in [] if state.is_terminal() else moves(state):
            collect(state.child(action), reach if state.current_player() == player else reach * p)

    @functools.cache
    def best(key):
        actions = members[key][0][0].legal_actions()
        return max(actions, key=lambda a: sum(r * value(s.child(a)) for s, r in members[key]))

    def value(state):
        if state.is_terminal():
            return state.returns()[player]
        if is_free(state):
            return value(state.child(best(state.information_state_string())))
        return sum(p * value(state.child(action)) for action, p in moves(state) if p)

    collect(game.new_initial_state(), 1.0)
    return value(game.new_initial_state())


def assert_solved_around(result, is_fixed):
    game, policy = result.policy.game, result.policy
    best = [best_value(game, policy, player, is_fixed) for player in range(len(result.shape))]
    gains = (sum(best) - sum(result.values)) / len(best)
    assert result.converged and result.exploitability == pytest.approx(gains, abs=1e-7)
    assert result.value == pytest.approx(rm.evaluate(result.sequence_form, policy).values[0])


@pytest.mark.parametrize("algorithm", ["auto", "pcfr+", "ada-exrm+"])
def test_always_opening_with_a_bet_in_kuhn_poker(algorithm):
    result = rm.solve("kuhn_poker", algorithm, fixed=ALWAYS_BETS, target=1e-7)
    assert result.value == pytest.approx(-1 / 3, abs=1e-6) and result.converged
    assert result.value_bounds[0] <= -1 / 3 <= result.value_bounds[1]
    assert (result.fixed, result.shape, result.evaluator) == (3, (13, 13), "internal")
    assert [result.policy.policy_for_key(card).tolist() for card in "012"] == [[0, 1]] * 3
    assert rm.evaluate("kuhn_poker", result.policy).exploitability > 0.1
    assert "counting only the free decisions" in result.report()


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from(["kuhn_poker", "liars_dice(dice_sides=2)"]))
def test_random_decisions_stay_and_the_rest_is_an_equilibrium(walked, seed, spec):
    form, rng, fixed = walked(spec), np.random.default_rng(seed), {}
    for key, pairs in rm.CFRSolver(form).current_policy().to_dict().items():
        if rng.random() < seed % 4 / 3:
            play = random_play(f"{seed}{key}", len(pairs))
            fixed[key] = {action: p for (action, _), p in zip(pairs, play, strict=True)}
    result = rm.solve(form, fixed=fixed)
    assert_solved_around(result, lambda state: state.information_state_string() in fixed)
    for key, mix in fixed.items():
        assert dict(result.policy.to_dict()[key]) == pytest.approx(mix, abs=1e-15)


def test_a_fixed_decision_breaks_the_symmetry_of_leducs_suits(walked):
    form = walked("leduc_poker")
    state = state_after(form.game, [0, 2])  # Only one of the two jacks always raises.
    result = rm.solve(form, fixed={state: {"Raise": 1}})
    key = state.information_state_string()
    assert result.policy.action_probabilities(state)[2] == 1
    assert result.policy.action_probabilities(state_after(form.game, [1, 2]))[2] < 0.5
    assert result.converged and result.value < rm.solve(form).value - 1e-3
    loose = rm.solve(form, "cfr+", fixed={key: {2: 1}}, target=1e-4)
    assert loose.value == pytest.approx(result.value, abs=2e-4)


def test_a_fixed_row_mixture_is_answered_by_the_best_column():
    matrix, mix = random_matrix(0, (3, 4)), [0.2, 0.3, 0.5]
    form = rm.to_sequence_form(matrix)
    fixed = {form.infosets.keys[0]: {"row 1": 0.2, 1: 0.3, "2": 0.5}}
    result = rm.solve(matrix, fixed=fixed)
    assert result.value == pytest.approx((mix @ matrix).min()) and result.value < matrix_value(
        matrix
    )
    assert result.strategies[0][:3] == pytest.approx(mix)


def test_the_parts_of_a_set_that_forgets_are_all_fixed(walked):
    form = walked("goofspiel(num_cards=4)")
    tied = form.sequence_entries[form.treeplexes[0].ties[0, 0]]
    key = form.infosets.keys[number := form.infosets.owners[tied]]
    action = int(form.infosets.actions[form.infosets.entries(number)][0])
    result = rm.solve(form, fixed={key: {action: 1}}, target=1e-3)
    assert result.policy.policy_for_key(key)[action] == 1
    assert pyspiel.expected_returns(
        form.game.new_initial_state(), pyspiel.TabularPolicy(result.policy.to_dict()), -1, True
    )[0] == pytest.approx(result.value)


def test_a_line_fixes_every_hand_and_a_range_goes_hand_by_hand():
    # Against a player who always calls, the sets bet and the draws give up.
    assert rm.solve(RIVER, fixed={"all-in": {"call": 1}}).value == pytest.approx(50, abs=1e-6)
    mix = {"call": "AdAc,AsAh:0.25", "fold": "AsAh:0.75"}
    result = rm.solve(RIVER, fixed={"all-in": mix})
    assert_solved_around(result, lambda state: state.line == "all-in")
    assert result.fixed == 2 and "62.5%" in result.report(line="all-in")


@pytest.mark.parametrize(
    ("fixed", "symmetries"),
    [
        ({"check": {"check": 0.25, "all-in": 0.75}}, 6),
        ({"check,check,3h": {"all-in": 1}, "": {"check": 1}}, 2),
        ({"[Player: 0][Hand: AhAd][Board: Ks7s2s9s][Line: ]": {"All-in": 1}}, 2),
    ],
)
def test_pieces_merge_only_what_stays_alike(tmp_path, fixed, symmetries):
    form = in_pieces(TURN)
    result = rm.solve(form, fixed=fixed, target=1e-3)
    assert len(result.profile.pieces.symmetries) == symmetries
    assert_solved_around(
        result, lambda state: state.line in fixed or state.information_state_string() in fixed
    )
    result.save_policy(path := tmp_path / "policy.npz")
    scored = rm.evaluate(form, path)
    assert scored.values[0] == pytest.approx(result.value) and "_flat" not in vars(form)
    whole = rm.evaluate(rm.to_sequence_form(TURN), result.policy)
    assert scored.exploitability == pytest.approx(whole.exploitability)


@pytest.mark.parametrize(
    ("make", "fixed"),
    [
        (lambda: rm.to_sequence_form("leduc_poker"), lambda f: {f.infosets.keys[0]: {1: 1}}),
        (lambda: rm.to_sequence_form(RIVER), lambda _: {"all-in": {"call": 0.4, "fold": 0.6}}),
        (lambda: in_pieces(TURN), lambda _: {"check,check,3h": {"all-in": 1}}),
    ],
    ids=["walked", "factored", "pieces"],
)
def test_checkpoints_and_pickles_remember(tmp_path, make, fixed):
    form = make()
    solver = rm.make_solver("auto", fixed_form(form, fixed(form)))
    solver.run(5)
    solver.save(path := tmp_path / "run.npz")
    others = rm.load_solver(path), rm.load_solver(path, form), pickle.loads(pickle.dumps(solver))
    solver.run(5)
    for other in others:
        other.run(5)
        assert other.form.fixed_sets == solver.form.fixed_sets > 0
        for ours, theirs in zip(
            other.average_strategies(), solver.average_strategies(), strict=True
        ):
            assert np.array_equal(ours, theirs)


def test_the_command_fixes_and_resumes(cli, tmp_path):
    (path := tmp_path / "fixed.json").write_text(json.dumps(ALWAYS_BETS))
    run = tmp_path / "run.npz"
    cli("solve", "--game=kuhn_poker", f"--fixed={path}", "--iterations=1", f"--checkpoint={run}")
    for arguments in (
        [f"--resume={run}"],
        [f"--resume={DATA / 'v3' / 'fixed_run.npz'}"],
        ["--game=kuhn_poker", f"--fixed={path.read_text()}"],
    ):
        status, output, _ = cli("solve", *arguments)
        assert status == 0 and "-0.33333" in output and "only the free decisions" in output
    for text, message in ("{0", "must be JSON"), ('{"0": {}, "0": {}}', "'0' twice"):
        status, _, errors = cli("solve", "--game=kuhn_poker", f"--fixed={text}")
        assert status == 2 and message in errors


def test_a_warm_start_keeps_to_them_and_openspiel_is_not_said_to_check():
    start = rm.solve("kuhn_poker").policy
    with pytest.warns(rm.GameWarning, match="cannot keep to fixed"):
        result = rm.solve("kuhn_poker", fixed=ALWAYS_BETS, initial_policy=start, verify=True)
    assert result.value == pytest.approx(-1 / 3) and result.check == "none"


@pytest.mark.parametrize(
    ("game", "fixed", "message"),
    [
        ("kuhn_poker", ["0"], "must be a mapping"),
        ("kuhn_poker", {"0": 1}, "must be a mapping"),
        ("kuhn_poker", {0: {"Bet": 1}}, "string or a state; got 0"),
        ("kuhn_poker", {"3": {"Bet": 1}}, "no information state '3'"),
        ("kuhn_poker", {"0": {"Raise": 1}}, r"'0'.*'Raise'.*0 \(Pass\), 1 \(Bet\)"),
        ("kuhn_poker", {"0": {2: 1}}, "no single legal action 2"),
        ("kuhn_poker", {"0": {"Bet": 0.5}}, "'0'.*sum to 0.5"),
        ("kuhn_poker", {"0": {"Bet": 0.5, 1: 0.5}}, "'Bet' is given twice"),
        ("kuhn_poker", {"0": {"Bet": float("nan")}}, "from 0 to 1; got nan"),
        ("kuhn_poker", {"0": {"Bet": 2, "Pass": -1}}, "from 0 to 1; got 2"),
        ("kuhn_poker", {"0": {1: 1}, "Player 0: 0": {0: 1}}, "two different ways"),
        (RIVER, {"bet 70": {"call": 1}}, "no single action 'bet 70'"),
        (RIVER, {"all-in": {"raise": 1}}, "'all-in'.*'raise'.*fold.*call"),
        (RIVER, {"all-in": {"call": "AdAc"}}, "AsAh.*sum to 0,"),
        (RIVER, {"all-in": {"call": "ZZ"}}, "ZZ"),
        (RIVER, {"[Player: 0][Hand: 3s3h][Board: Ks7h2h9c4d][Line: ]": {1: 1}}, "3s3h.*range"),
    ],
    ids=range(16),
)
def test_a_mistake_is_named(game, fixed, message):
    with pytest.raises(rm.GameError, match=message):
        rm.solve(game, fixed=fixed)
