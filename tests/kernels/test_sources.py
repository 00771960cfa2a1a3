import pytest

from rm_openspiel.kernels.digest import source_digest

PACKAGE = {
    "kernels/plain.py": "",
    "games/helpers.py": "from rm_openspiel.kernels.jit import helper",
    "games/product.py": """
from rm_openspiel import limits
from rm_openspiel.games.cards import (
    RANKS,
)
@parallel_for
""",
    "games/cards/__init__.py": "from rm_openspiel.games.cards.deck import RANKS",
    "games/cards/deck.py": "",
    "limits.py": "",
    "games/rules.py": "from rm_openspiel.kernels.threads import MAX_THREADS",
}


@pytest.mark.parametrize("edited", PACKAGE)
def test_the_digest_covers_what_kernels_are_built_from_and_no_more(tmp_path, edited):
    for name, text in PACKAGE.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f'"""A module."""\n{text}\n')
    before = source_digest(tmp_path)
    with (tmp_path / edited).open("a") as file:
        file.write("RANKS = 14\n")
    assert (source_digest(tmp_path) == before) == (edited == "games/rules.py")
