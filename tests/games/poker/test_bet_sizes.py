import math
import pickle
import warnings
from fractions import Fraction

import pyspiel
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.games.families import family_of

FLOP, TURN, RIVER = "Ks7h2h", "Ks7h2h9c", "Ks7h2h9c4d"
HANDS = ("AsAd", "QsQd")


def spot(board=RIVER, pot=100, stack=1000, **arguments):
    return rm.holdem(board, pot, stack, HANDS, **arguments)


def after(game, *line):
    state = game.new_initial_state()
    for name in *HANDS, *line:
        state.apply_action(state.string_to_action(name))
    return state


def options(game, *line):
    state = after(game, *line)
    return [state.action_to_string(action) for action in state.legal_actions()]


def test_sizes_by_street_and_as_text():
    bets = {"flop": [0.5], "turn": ["70%", "40c"], "river": "all-in"}
    game = spot(FLOP, bets=bets, raises=["2.5x", "60c"], all_in=False)
    assert options(game) == ["check", "bet 50"]
    assert options(game, "bet 50") == ["fold", "call", "raise 125", "raise 110"]
    assert options(game, "bet 50", "raise 110") == ["fold", "call", "raise 275", "raise 170"]
    turn = "bet 50", "call", "9c"
    assert options(game, *turn) == ["check", "bet 140", "bet 40"]
    assert options(game, *turn, "bet 140") == ["fold", "call", "raise 350", "raise 280"]
    assert options(game, *turn, "check", "check", "4d") == ["check", "all-in"]


def test_a_size_that_reaches_the_stack_is_all_in():
    game = spot(stack=250, bets=1, raises=1, all_in=False)
    assert options(game) == ["check", "bet 100"]
    assert options(game, "bet 100") == ["fold", "call", "all-in"]


def test_whole_chips_round_halves_upward():
    game = spot(pot=90, bets=(0.25, 0.35, 0.36, 0.38), whole_chips=True)
    assert options(game) == ["check", "bet 23", "bet 32", "bet 34", "all-in"]


def test_big_blinds():
    game = spot(pot=5.5, stack=None, effective_stack=97.5, bets="30%", raises="3x")
    assert options(game, "bet 1.65") == ["fold", "call", "raise 4.95", "all-in"]
    assert after(game, "bet 1.65", "fold").returns() == [2.75, -2.75]
    assert after(game, "all-in", "call").returns() == [100.25, -100.25]


def test_the_value_of_a_polarised_river_in_big_blinds():
    # With a bet of the pot, half as many bluffs as sets win the pot: 3/4 of all hands.
    ranges = ("KcKd,6s5s", "AdAc")
    game = rm.holdem(RIVER, 5.55, None, ranges, 1, (), effective_stack=97.5, all_in=False)
    assert rm.solve(game).value == pytest.approx(5.55 / 4, abs=1e-3)


def test_old_games_keep_their_parameters():
    text = (
        f"rm_holdem(bets=50% 100%,board={TURN},pot=100,raises=100%,range0=AsAd:1,range1=QsQd:1,"
        "stack=1000)"
    )
    for game in (
        spot(TURN),
        spot(TURN, 100.0, None, effective_stack=950, all_in=True, whole_chips=False),
        spot(TURN, bets={"flop": 2, "turn": "100%, 50%", "river": ["0.5", 1]}),
        pyspiel.load_game(text),
    ):
        assert str(game) == text


SIZES = ["25%", "35%", "150%", "3c", "40c", "all-in"]


def by_street(sizes):
    lists = st.lists(st.sampled_from(sizes), max_size=2)
    return st.fixed_dictionaries({"turn": lists, "river": lists})


def exact_amounts(sizes, pot, bets, behind, all_in, whole):
    """What the mover may have in on this street, facing the last of `bets`. `pot` is before it."""
    mine, theirs = bets[-2:]
    amounts = {behind} if all_in or "all-in" in sizes else set()
    for size in set(sizes) - {"all-in"}:
        n = Fraction(size[:-1])
        more = {"%": n / 100 * (pot + 2 * theirs), "x": (n - 1) * theirs, "c": n}[size[-1]]
        more = math.floor(more + Fraction(1, 2)) if whole else more
        amounts.add(min(theirs + max(more, theirs - mine, 1), behind))
    return amounts - {theirs}


@given(
    st.integers(100, 9000),
    st.integers(1, 30000),
    by_street(SIZES),
    by_street([*SIZES, "1.5x", "2.3x"]),
    st.booleans(),
    st.booleans(),
    st.randoms(use_true_random=True),
)
def test_random_trees_follow_the_rules_and_are_rebuilt(
    pot, behind, bets, raises, all_in, whole, rng
):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rm.GameWarning)
        settings = {"effective_stack": behind / 100, "all_in": all_in, "whole_chips": whole}
        game = spot(TURN, pot / 100, None, bets=bets, raises=raises, **settings)
    twins = rm.load_game(str(game)), pyspiel.load_game(str(game)), pickle.loads(pickle.dumps(game))
    assert all(twin.get_parameters() == game.get_parameters() for twin in twins)

    state, pot, behind = after(twins[0]), Fraction(pot, 100), Fraction(behind, 100)
    street, put_in = "turn", [0, 0]
    while not state.is_terminal():
        if state.is_chance_node():
            state.apply_action(state.legal_actions()[0])
            street, pot, behind, put_in = "river", pot + 2 * put_in[-1], behind - put_in[-1], [0, 0]
            continue
        sizes = (raises if put_in[-1] else bets)[street]
        expected = exact_amounts(sizes, pot, put_in, behind, all_in, whole)
        names = {a: state.action_to_string(a) for a in state.legal_actions() if a > 1}
        found = {a: behind if n == "all-in" else Fraction(n.split()[1]) for a, n in names.items()}
        for these, those in (found.values(), expected), (expected, found.values()):
            assert all(any(abs(x - y) <= Fraction(1, 200) for y in those) for x in these)
        action = min(found, key=found.get) if found and rng.random() < 0.8 else 1
        put_in += [found[action]] if action > 1 else []
        state.apply_action(action)
    assert len(state.history()) - 3 <= game.max_game_length()


def test_the_count_of_histories_is_exact():
    # Bets of 10 and 20 reach the same stakes from different starts, whence "2x" differs.
    game = spot(TURN, 20, 100, bets="10c,20c", raises="none;2x,20c", all_in=False)

    def count(state):
        if state.is_chance_node():
            return 1 + len(state.legal_actions()) * count(state.child(state.legal_actions()[0]))
        return 1 + sum(count(state.child(action)) for action in state.legal_actions())

    assert family_of(game).size.histories == count(game.new_initial_state())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"board": ""}, "before the flop is not covered"),
        ({"stack": None}, "either effective_stack"),
        ({"effective_stack": 5}, "either effective_stack"),
        ({"stack": None, "effective_stack": 0}, "above 0"),
        ({"pot": 1 / 3}, "2 decimal places"),
        ({"bets": "2.5x"}, "for raises"),
        ({"raises": "1x"}, "no raise"),
        ({"bets": "33"}, "needs a unit"),
        ({"bets": "33,5%"}, "one size or two"),
        ({"bets": "0,5"}, "one size or two"),
        ({"bets": "-5%"}, "Cannot read"),
        ({"bets": "0c"}, "above 0"),
        ({"bets": {"turn": 1}}, "nothing of the river"),
        ({"bets": {"rivr": 1}}, "Did you mean 'river'"),
        ({"bets": "50%;50%;50%"}, "Cannot tell the streets"),
        ({"bets": "turn:50%;turn:1;river:1"}, "Cannot tell the streets"),
        ({"all_in": "no"}, "True or False"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(rm.GameError, match=message):
        spot(**({"board": TURN} | arguments))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ("board=", "before the flop"),
        ("pot=5.5", "starting_pot=5.5"),
        ("stack=20000,effective_stack=90", "either stack or"),
        ("effective_stack=0", "above 0"),
    ],
)
def test_bad_game_strings_are_explained(parameters, message):
    with pytest.raises(rm.GameError, match=message):
        rm.load_game(f"rm_holdem({parameters})")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"bets": "951c"}, "951 chips is never played.* 950 chips behind"),
        ({"raises": "20x"}, "20 times the bet is never played"),
        ({"raises": "1.5x"}, "too small for a first raise"),
        ({"raises": "40c"}, "adds at least the bet"),
        ({"bets": 33, "raises": 1, "all_in": False}, "always all-in.* write 0.33"),
        ({"bets": "1;none", "raises": "1;3x"}, "no bet is smaller than all-in"),
        ({"pot": 0.55, "bets": 0.5}, "played as 1 into 0.55.* give cents"),
    ],
)
def test_doubtful_sizes_are_questioned_once(arguments, message):
    with pytest.warns(rm.GameWarning, match=message) as caught:
        game = spot(TURN, **arguments)
        rm.load_game(str(game))
    assert len(caught) == 1


def test_sizes_that_do_as_they_say_pass_in_silence():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        spot(stack=120, bets="50%,200%", raises="3x", all_in=False)
        spot(TURN, bets="none;50%,all-in", raises="3x")
