"""A family that is defined here, by the protocols alone: Kuhn poker, whose value is −1/18."""

import dataclasses
import itertools
import pickle

import numpy as np
import pyspiel
import pytest
import scipy.sparse
from open_spiel.python import policy as policy_lib

import rm_openspiel as rm
from rm_openspiel.forms.index import Decision, Index
from rm_openspiel.forms.payoffs import Payoffs
from rm_openspiel.forms.scale import Scale
from rm_openspiel.forms.strategies import arrange, make_problem
from rm_openspiel.games import families
from rm_openspiel.games.family import Family, Parts, Size
from rm_openspiel.kernels.matrix_product import sparse_operators

GAME = pyspiel.load_game("kuhn_poker")
PASS, BET = 0, 1
CARDS = range(3)
LINES = [(), (PASS, BET)], [(PASS,), (BET,)]  # after which each player moves
SHOWDOWNS = {(PASS, PASS): 1, (BET, BET): 2, (PASS, BET, BET): 2}  # what the higher card wins
FOLDS = {(BET, PASS): 1, (PASS, BET, PASS): -1}  # what player 0 wins


class KuhnIndex(Index):
    def __init__(self, places):
        self.places = [mine[1:].reshape(2, 3, 2) for mine in places]  # by line, card and action

    def sequences(self, card, line):
        player = len(line) % 2
        return self.places[player][LINES[player].index(line), card]

    def count(self, player):
        return 6

    def sequences_at(self, state):
        history = state.history()
        return self.sequences(history[state.current_player()], tuple(history[2:]))

    def decisions(self, player):
        for line, card in itertools.product(LINES[player], CARDS):
            deal = [(card + 1) % 3, card] if player else [card, (card + 1) % 3]
            yield Decision([*deal, *line], [PASS, BET], self.sequences(card, line))

    def stored_order(self):
        return np.concatenate([np.append(mine, mine.max() + 1) for mine in self.places])


@dataclasses.dataclass(frozen=True)
class KuhnPayoffs(Payoffs):
    index: KuhnIndex
    scale: Scale

    def problem(self, treeplexes):
        matrix = np.zeros((13, 13))
        for cards, end in itertools.product(itertools.permutations(CARDS, 2), SHOWDOWNS | FOLDS):
            last = {
                k % 2: self.index.sequences(cards[k % 2], end[:k])[a] for k, a in enumerate(end)
            }
            won = FOLDS.get(end) or SHOWDOWNS[end] * np.sign(cards[0] - cards[1])
            matrix[last[0], last[1] - treeplexes[1].start] += self.scale.inward(won) / 6
        return make_problem(treeplexes, sparse_operators(scipy.sparse.csr_array(matrix)))


class Kuhn(Family):
    size = Size(histories=58, sequences=26, operator_bytes=1000)
    advice = "There is no smaller poker."
    walk_limit = 0

    @classmethod
    def of(cls, game):
        return cls() if str(game) == str(GAME) else None

    def build(self, progress):
        first, mine = arrange(0, parents=[0, 0, 0, 1, 3, 5], widths=[2] * 6)
        second, theirs = arrange(first.stop, parents=[0] * 6, widths=[2] * 6)
        index, scale = KuhnIndex([mine, theirs]), Scale(-2.0, 2.0)
        return Parts((first, second), index, KuhnPayoffs(index, scale), scale)


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    monkeypatch.setattr(families, "FAMILIES", [*families.FAMILIES, Kuhn])


@pytest.mark.parametrize(
    ("algorithm", "target"), [("auto", None), ("pcfr+", 1e-10), ("rs-exrm+", 1e-10)]
)
def test_it_is_solved(algorithm, target):
    result = rm.solve("kuhn_poker", algorithm, target=target)
    assert type(result.sequence_form.payoffs) is KuhnPayoffs
    assert result.converged and result.evaluator == "openspiel"
    assert result.target == (target or 2e-4)
    assert result.value == pytest.approx(-1 / 18, abs=2 * result.target)
    assert pyspiel.exploitability(GAME, result.policy) <= result.target


def test_a_policy_scores_as_it_does_in_openspiel():
    policy = policy_lib.TabularPolicy(GAME).copy_with_noise(1, 1, np.random.RandomState(0))
    ours, native = rm.evaluate(GAME, policy), policy_lib.python_policy_to_pyspiel_policy(policy)
    assert type(ours.sequence_form.payoffs) is KuhnPayoffs
    assert ours.nash_conv == pytest.approx(pyspiel.nash_conv(GAME, native), abs=1e-12)
    returns = pyspiel.expected_returns(GAME.new_initial_state(), native, -1, True)
    assert ours.values == pytest.approx(returns, abs=1e-12)


@pytest.mark.parametrize("algorithm", ["auto", "cfr+", "exrm+"])
def test_it_is_saved_and_resumed_bit_for_bit(tmp_path, algorithm):
    solver = rm.make_solver(algorithm, GAME)
    solver.run(37)
    solver.save(tmp_path / "run.npz")
    twins = rm.load_solver(tmp_path / "run.npz"), pickle.loads(pickle.dumps(solver))
    expected = solver.trace(50)
    for twin in twins:
        assert type(twin.form.payoffs) is KuhnPayoffs
        np.testing.assert_equal(twin.trace(50), expected)
        np.testing.assert_equal(twin.average_strategies(), solver.average_strategies())


@pytest.mark.parametrize("suffix", ["npz", "json", "csv"])
def test_the_command_solves_it_and_saves_its_policy(cli, tmp_path, suffix):
    path = tmp_path / f"policy.{suffix}"
    status, output, errors = cli("solve", "--game=kuhn_poker", f"--output={path}")
    assert (status, errors) == (0, "") and "13×13" in output
    assert pyspiel.exploitability(GAME, rm.load_policy(path)) <= 2e-4
