import numpy as np
import pyspiel
import pytest
from distributed import LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st

import rm_openspiel as rm
from rm_openspiel.games.walked.cluster import walk_in_shares
from rm_openspiel.games.walked.traversal import Walker, walk_game
from rm_openspiel.spiel.handle import GameHandle
from tests.clusters import local_cluster
from tests.oracles import GAMES
from tests.toy_games import ToyGame, chance, move, random_tree

# After the last move, dice that nobody sees choose one of three payoffs in 6⁴ ways.
THROWS = 4


def dice_text():
    def throws(left, total):
        if not left:
            return f't "" {total % 3 + 1} "" {{ {total % 3 * 0.7} {total % 3 * -0.7} }}\n'
        faces = " ".join(f'"{face}" 1/6' for face in range(6))
        children = (throws(left - 1, total + face // 4) for face in range(6))
        return f'c "" 1 "" {{ {faces} }} 0\n' + "".join(children)

    replies = 'p "" 2 1 "" { "l" "r" } 0\n{}{}'
    text = 'EFG 2 R "" { "a" "b" } ""\np "" 1 1 "" { "u" "d" } 0\n'
    for totals in (0, 1), (2, 0):
        text += replies.replace("{}{}", "".join(throws(THROWS, total) for total in totals))
    return text


@pytest.fixture(scope="module")
def scheduler():
    with local_cluster(1) as cluster:
        yield cluster.scheduler_address


def test_a_cluster_that_loses_a_worker_gives_the_same_form(walked):
    expected, stopped_at = walked(GAMES["Goofspiel 5"]), []
    with local_cluster(2) as cluster:

        def stop_a_worker(histories, _):
            if not stopped_at:
                cluster.workers[0].process.process.kill()
                stopped_at.append(histories)

        found = rm.to_sequence_form(
            GAMES["Goofspiel 5"], scheduler=cluster.scheduler_address, progress=stop_a_worker
        )
    assert stopped_at[0] < expected.histories / 2
    assert (found.fingerprint, found.histories) == (expected.fingerprint, expected.histories)
    np.testing.assert_array_equal(found.infosets.histories, expected.infosets.histories)


def test_histories_that_end_alike_are_summed_and_still_the_same_game(scheduler, tmp_path):
    (path := tmp_path / "dice.efg").write_text(dice_text())
    here, there = rm.to_sequence_form(path), rm.to_sequence_form(path, scheduler=scheduler)
    walk = walk_in_shares(Walker(here.handle, 10**6, False), None, lambda _: None)
    assert len(walk.chance) == 4 * 3 and walk.histories == here.histories > 4 * 6**THROWS
    np.testing.assert_allclose(there.payoffs.dense(), here.payoffs.dense(), rtol=1e-12)
    assert there.fingerprint != here.fingerprint
    for saved, named in (there, here), (here, there), (there, None):
        rm.CFRSolver(saved).save(tmp_path / "run.npz")
        assert rm.solve(rm.load_solver(tmp_path / "run.npz", named).form).evaluator == "openspiel"


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([None, 3]))
def test_shares_give_each_pair_of_sequences_its_payoffs(seed, players):
    def payoffs(walk):
        sums = {}
        returns = np.reshape(walk.returns, (len(walk.chance), -1))
        for pair, weight, paid in zip(walk.last_sequences(), walk.chance, returns, strict=True):
            sums[tuple(pair)] = sums.get(tuple(pair), 0) + weight * paid
        return sums

    walker = Walker(GameHandle.of(ToyGame(random_tree(seed, 5, players), players or 2)), 999, False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("rm_openspiel.games.walked.traversal._FRONTIER", 4)
        whole, shared = walk_game(walker, 1, bool), walk_in_shares(walker, None, bool)
    assert [d.keys for d in shared.decisions] == [d.keys for d in whole.decisions]
    expected, found = payoffs(whole), payoffs(shared)
    assert list(found) == list(expected)
    np.testing.assert_allclose(list(found.values()), list(expected.values()), atol=1e-12)


def test_the_command_and_the_limit(scheduler, cli):
    status, output, _ = cli("solve", "--game=leduc_poker", f"--scheduler={scheduler}")
    assert status == 0 and "-0.085606" in output
    with pytest.raises(rm.GameError, match="more than 9,456"):
        rm.solve("leduc_poker", scheduler=scheduler, max_histories=9456)


class Staked(ToyGame):
    """Its string leaves the stake out."""

    def __init__(self, stake=1.0):
        node = move(0, "bet", stake, 0.0)
        for _ in range(6):
            node = chance([0.25] * 4, *[node] * 4)
        super().__init__(node)


def test_a_game_that_a_worker_would_get_wrong_is_refused(scheduler):
    noisy = pyspiel.load_game("add_noise(game=leduc_poker(),epsilon=0.1,seed=1)")
    with pytest.raises(rm.GameError, match="draws its payoffs"):
        rm.to_sequence_form(noisy, scheduler=scheduler)
    with (
        LocalCluster(
            n_workers=1,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
        ) as threads,
        pytest.raises(rm.GameError, match="different game"),
    ):
        rm.to_sequence_form(Staked(2.0), scheduler=threads.scheduler_address)
    with pytest.raises(rm.GameError, match="not both"):
        rm.to_sequence_form("leduc_poker", workers=2, scheduler=scheduler)
