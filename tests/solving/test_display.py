"""How results show in a notebook."""

import html.parser
import pickle

import numpy as np
import pandas as pd
import pytest

import rm_openspiel as rm

HOSTILE = "<script>$x$ & y"


class Page(html.parser.HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_reprs_are_short_and_rounded():
    result = rm.solve("kuhn_poker")
    comparison = rm.compare("kuhn_poker", ["cfr", "cfr+"], iterations=100)
    assert repr(result).startswith("<Result of kuhn_poker: value -0.0555556, exploitability ")
    assert repr(result.policy) == "<GamePolicy for kuhn_poker>"
    assert repr(comparison) == "<Comparison on kuhn_poker: cfr 8.2e-03, cfr+ 1.2e-03>"
    assert repr(rm.evaluate("kuhn_poker")) == (
        "<Evaluation on kuhn_poker: exploitability 0.458333, values 0.125, -0.125>"
    )
    with pytest.warns(rm.GameWarning):
        assert "not converged" in repr(rm.solve("kuhn_poker", max_iterations=1))


def test_a_matrix_shows_its_strategies_and_its_labels_as_text():
    matrix = pd.DataFrame([[2, -1], [-1, 1]], [HOSTILE, "b"], ["c", "d"])
    result = rm.solve(matrix)
    assert repr(result).endswith("strategies [0.4, 0.6] and [0.4, 0.6]>")
    assert len(repr(rm.solve(np.eye(50)))) < 100
    for page in Page(result), Page(result.policy):
        assert f"{HOSTILE} 0.4000, b 0.6000" in page.text
        assert "table" in page.tags and "script" not in page.tags


def test_tables_have_what_the_commands_print(cli):
    def words(text):
        return set(text.replace("─", "").split())

    result = rm.solve("kuhn_poker")
    printed = cli("solve", "--game=kuhn_poker")[1].splitlines()
    assert [
        line for line in result.report().splitlines() if line not in printed and " s" not in line
    ] == []
    assert result.report().splitlines()[-1].split(maxsplit=1)[1] in Page(result).text
    assert "0.4583333333" in Page(rm.evaluate("kuhn_poker")).text
    assert "0.4583333333" in words(cli("evaluate", "--game=kuhn_poker")[1])


def test_a_users_algorithm_name_stays_text():
    class Named(rm.CustomSolver):
        algorithm = HOSTILE

        def step(self):
            pass

    comparison = rm.compare("kuhn_poker", [Named], iterations=2)
    assert HOSTILE in Page(comparison).text and "script" not in Page(comparison).tags


def test_plots_are_figures_that_a_notebook_can_show():
    comparison = pickle.loads(pickle.dumps(rm.compare("kuhn_poker", ["cfr"], iterations=50)))
    figure = comparison.plot("seconds")
    assert figure.get_suptitle() == "Kuhn Poker" and "Seconds" in figure.axes[0].get_xlabel()
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(rm.GameError, match="Did you mean 'seconds'"):
        comparison.plot("second")
    with pytest.raises(rm.GameError, match="grid is not for kuhn_poker"):
        rm.solve("kuhn_poker").plot("grid")
