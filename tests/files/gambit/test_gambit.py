import io
import pickle

import numpy as np
import pyspiel
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import rm_openspiel as rm
from rm_openspiel.files.gambit.efg import parse_efg
from rm_openspiel.files.gambit.nfg import parse_nfg, write_nfg
from rm_openspiel.files.labelled import LabelledMatrix
from rm_openspiel.spiel.efg_text import efg_text
from tests.oracles import tree_value
from tests.toy_games import ToyGame, random_tree

EFG, NFG = 'EFG 2 R "" { "A" "B" }\n', 'NFG 1 R "" { "A" "B" }\n'
AWKWARD = ["", "a", "a", "b", "a (2)", "2", "}", "{", "#", 'say \\"no\\"', "x\ny", " ", "é", "\\\\"]


def untidy_efg(root, labels):
    """The tree with any labels, repeated information sets abridged, and a payoff at each move."""
    lines, numbers, stack = [], {}, [(root, 0)]
    while stack:
        node, paid = stack.pop()
        if not isinstance(node, tuple):
            lines.append(f't "" {len(lines) + 2} "" {{ {node - paid}, {paid - node} }}')
            continue
        player, key, children = node
        names = [f'"{labels.choice(AWKWARD)}"' for _ in children]
        if player < 0:
            branches = " ".join(f"{name} {p}" for name, p in zip(names, key, strict=True))
            head = f'c "" {len(lines) + 1} "" {{ {branches} }}'
        else:
            rest = "" if key in numbers else f'"{labels.choice(AWKWARD)}" {{ {" ".join(names)} }}'
            head = f'p "" {player + 1} {numbers.setdefault(key, len(numbers) + 1)} {rest}'
        lines.append(f"{head} 1" + ("" if lines else ' "toll" {1 -1}'))
        stack += [(child, paid + 1) for child in reversed(children)]
    return EFG + "\t".join(lines)


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.randoms(use_true_random=False))
def test_untidy_trees_keep_their_value_and_survive_pickling(tmp_path, seed, labels):
    root = random_tree(seed)
    text = untidy_efg(root, labels)
    (tmp_path / "tree.efg").write_text(text, encoding="utf-8")
    form = rm.to_sequence_form(rm.load_game(tmp_path / "tree.efg"))
    result = rm.solve(form, target=1e-10)
    assert result.evaluator == "openspiel"
    assert result.value == pytest.approx(tree_value(ToyGame(root)), abs=1e-8)
    assert (
        rm.to_sequence_form(pickle.loads(pickle.dumps(form)).game).fingerprint == form.fingerprint
    )
    assert parse_efg(efg_text(parse_efg(text.replace("\\\\", "")))) == parse_efg(
        text.replace("\\\\", "")
    )


def test_openspiels_own_sample(tmp_path):
    (tmp_path / "kuhn.efg").write_text(pyspiel.get_kuhn_poker_efg_data())
    assert rm.solve(tmp_path / "kuhn.efg").value == pytest.approx(-1 / 18)


def test_tiny_fractions_and_rounded_probabilities():
    chance, leaf, *_ = parse_efg(
        EFG + 'c "" 1 "" { "a" .333333 "b" .666666 } 0 t "" 1 "" { 1/3000000000 0 } t "" 0'
    )
    assert chance.probabilities == pytest.approx([1 / 3, 2 / 3], abs=1e-15)
    assert leaf.payoffs == (1 / 3e9, 0)


def test_the_depth_limit(tmp_path):
    def chain(depth):
        moves = "".join(f'p "" 1 {n + 1} "" {{ "on" }} 0\n' for n in range(depth))
        (tmp_path / "deep.efg").write_text(EFG + moves + 't "" 1 "" { 1 -1 }')
        return tmp_path / "deep.efg"

    assert rm.solve(chain(2000)).evaluator == "openspiel"
    with pytest.raises(rm.GameError, match="deeper than the limit"):
        rm.load_game(chain(2001))


TWO_LEAVES = ' t "" 0 t "" 0 '


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('EFG 2 R "" { } t "" 0', "0 players"),
        (EFG + 'p "" 3 1 "" { "a" } 0 t "" 0', "no player 3"),
        (EFG + 'p "" 1 1 0', "no actions"),
        (EFG + 'p "" 1 1 "" { "a" "b" } 0 t "" 0', "found the end of the file"),
        (EFG + 't "" 0\nt "" 0', "Line 3: expected the end of the file"),
        (EFG + 't "" 4', "outcome 4 has no payoffs"),
        (EFG + 't "" 1 "" { NA 0 }', "expected a payoff for player 1, found 'NA'"),
        (EFG + 't "" 1 "" { 1 2 3 }', "expected '}'"),
        (EFG + 'c "" 1 "" { "a" 1/2 "b" 1/3 } 0' + TWO_LEAVES, "sum to 1"),
        (EFG + 'p "" 1 1 "" { "a" "b" } 0 p "" 1 1 "" { "a" } 0', "has 1 actions, but had 2"),
        (EFG + 'p "" 1 1 "" { "a" "b" } 0 p "" 1 1 "" { "b" "a" } 0', "another order"),
        (EFG + 't "open', "a label in quotes"),
        (NFG + "{ 2 0 }", "at least one strategy"),
        (NFG + "{ 999999999 999999999 } 1 1", "2 found"),
        (NFG + '{ 1 1 } { { "" 1 -1 } } 2', "no outcome 2"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(rm.GameError, match=message):
        (parse_efg if text.startswith("E") else parse_nfg)(text)


def below_a_move(*nodes):
    """A first move with these nodes as its children. Each inner one gets two leaves."""
    actions = '"" ' * len(nodes)
    lines = [node if node.startswith("t") else f"{node} 0{TWO_LEAVES}" for node in nodes]
    return "\n".join([EFG + f'p "" 1 1 "" {{ {actions}}} 0', *lines])


MOVE, COIN = 'p "" 2 1 "s" { "a" "b" }', 'c "" 1 "s" { "a" 1/4 "b" 3/4 }'
WIN = 't "" 1 "win" { 1 -1 }'


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ((MOVE, 'p "" 2 1 "s" { "a" "c" }'), "Line 4: .* set 1 changes its actions: 'b' to 'c'"),
        ((MOVE, 'p "" 2 1 "s" { "" "a" }'), "changes its actions"),
        (('p "" 2 1 "" { "" "" }', MOVE, 'p "" 2 1 "" { "x" "y" }'), "Line 5: .* its actions"),
        ((MOVE, 'p "" 2 1 "t" { "a" "b" }'), "changes its name"),
        ((MOVE, 'p "" 2 1 "s" { }'), "has 0 actions, but had 2"),
        ((COIN, 'c "" 1 "s" { "a" 1/4 "c" 3/4 }'), "chance's .* changes its actions"),
        ((COIN, 'c "" 1 "s" { "a" 1/2 "b" 1/2 }'), "changes its probabilities: 0.25 to 0.5"),
        ((COIN, 'c "" 1 "s" { "a" 3/4 "b" 1/4 }'), "probabilities in another order"),
        ((COIN, 'c "" 1 "s" { "a" 1 }'), "has 1 actions, but had 2"),
        ((COIN, 'c "" 1 "t"'), "changes its name"),
        ((WIN, 't "" 1 "win" { 2 -2 }'), "outcome 1 changes its payoffs"),
        (('t "" 1 "" { 0 0 }', WIN), "outcome 1 changes its payoffs"),
        ((WIN, 't "" 1 "loss"'), "outcome 1 changes its name"),
        (('t "" 0 "" { 1 -1 }',), "outcome 0 means no payoffs"),
    ],
)
def test_a_repeated_declaration_must_match(nodes, message):
    with pytest.raises(rm.GameError, match=message):
        parse_efg(below_a_move(*nodes))


@pytest.mark.parametrize(
    ("first", "repeat"),
    [
        (MOVE, 'p "other node" 2 1'),
        (MOVE, 'p "" 2 1 "" { "" " b " }'),
        (COIN, 'c "" 1'),
        (COIN, 'c "" 1 "" { "a" .25 "b" 6/8 }'),
        (WIN, 't "" 1 "win"'),
        (WIN, 't "" 1 "" { 1.0, -2/2 }'),
        ('t "" 0', 't "" 0 "" { 0 0 }'),
    ],
)
def test_a_repeat_may_be_untidy(first, repeat):
    assert parse_efg(below_a_move(first, repeat)) == parse_efg(below_a_move(first, first))


def test_the_payoff_form_is_read_like_openspiels():
    game = pyspiel.load_matrix_game("matrix_brps")
    game = pyspiel.create_matrix_game(game.row_utilities()[:2], game.col_utilities()[:2])
    matrix = parse_nfg(pyspiel.game_to_nfg_string(game))
    np.testing.assert_array_equal(matrix.payoffs, game.row_utilities())
    np.testing.assert_array_equal(matrix.column_payoffs, game.col_utilities())


def test_the_outcome_form_with_a_null_outcome():
    matrix = parse_nfg(NFG + '{ { "u" "d" } { "l" "r" } } "note" { { "w" 1, -1 } } 0 1 0 0')
    assert matrix.payoffs.tolist() == [[0, 0], [1, 0]] and matrix.row_labels == ["u", "d"]


@given(
    arrays(float, array_shapes(min_dims=2, max_dims=2), elements=st.floats(-1e300, 1e300)),
    st.data(),
)
def test_nfg_round_trip(payoffs, data):
    label = st.text(alphabet='a"\\{} \né')
    labels = [data.draw(st.lists(label, min_size=n, max_size=n)) for n in payoffs.shape]
    original = LabelledMatrix(payoffs, *labels, -payoffs)
    write_nfg(original, data.draw(label), file := io.StringIO())
    np.testing.assert_equal(parse_nfg(file.getvalue()), original)
