import functools
import gc
import os

import pytest
from hypothesis import HealthCheck, settings

import rm_openspiel as rm
from rm_openspiel import clock
from rm_openspiel.algorithms.matching import Matching
from rm_openspiel.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Compiling is half of the suite's time, and is done again for each kind of payoffs. So the files
# that need the same kernels go to one worker, in this order. All others follow, a file at a time.
GROUPS = {
    "matrices": [
        "kernels/test_determinism.py",
        "solving/test_general_games.py",
        "policies/test_evaluation.py",
    ],
    "families": [
        "files/tables/",  # Meanwhile the other worker compiles what both need.
        "games/dice/",
        "games/goofspiel/",
        "games/phantom/",
        "games/poker/",
        "games/test_families.py",
        "games/test_tensors.py",
        "policies/test_worth.py",
        "solving/test_fixed.py",
        "solving/test_cluster.py",
        "games/walked/test_cluster.py",
        "files/test_order.py",
        "algorithms/test_on_families.py",
        "forms/reductions/",
    ],
}


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(items):
    places = [(f"tests/{start}", group) for group, starts in GROUPS.items() for start in starts]
    ranks = {}
    for item in items:
        found = (n for n, (start, _) in enumerate(places) if item.nodeid.startswith(start))
        ranks[item] = rank = next(found, len(places))
        group = places[rank][1] if rank < len(places) else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=ranks.get)


def pytest_configure():
    """Otherwise each of the many child processes would compile the package's source again."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """The collector would spend a tenth of the run on what imports and compiling leave for good."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(scope="session")
def walked():
    """`to_sequence_form`, done once per game string."""
    return functools.cache(rm.to_sequence_form)


@pytest.fixture
def a_second_an_iteration(monkeypatch):
    """The clock stands still, except that each iteration of regret matching takes a second."""
    done, run = [], Matching.run

    def slowly(rule, problem, state, iterations):
        done.append(iterations)
        return run(rule, problem, state, iterations)

    monkeypatch.setattr(Matching, "run", slowly)
    monkeypatch.setattr(clock, "now", lambda: float(sum(done)))


@pytest.fixture
def cli(capfd):
    """Runs a command line in this process. Returns its status, output and error output."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        output, errors = capfd.readouterr()
        kept = [line for line in errors.splitlines() if not line.startswith("Compiling")]
        return status, output, "\n".join(kept)

    return run
