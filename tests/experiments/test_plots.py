import pytest

import rm_openspiel as rm
from rm_openspiel.experiments import contestants, plots, style
from rm_openspiel.solving.catalogue import SOLVERS
from rm_openspiel.solving.driver import Measurement
from tests.oracles import DATA

RIVER = rm.holdem("Ks7h2h9c4d", 100, 150, ranges=("KK,QhJh", "AdAc"), bets=())


@pytest.mark.parametrize(
    ("game", "title"),
    [
        ("kuhn_poker", "Kuhn Poker"),
        ("kuhn_poker(players=2)", "Kuhn Poker"),
        ("liars_dice(dice_sides=2)", "Liars Dice (dice sides 2)"),
        (DATA / "inputs" / "plain.csv", "plain.csv"),
        (RIVER, "Poker on Ks7h2h9c4d, pot 100"),
    ],
    ids=["name", "default parameter", "parameter", "file", "family"],
)
def test_plots_bear_the_forms_title(monkeypatch, tmp_path, game, title):
    form, titles = rm.to_sequence_form(game), []
    assert form.title == title
    monkeypatch.setattr(style, "save", lambda figure, _: titles.append(figure.get_suptitle()))
    plots.plot_run(rm.solve(form), tmp_path / "run.png")
    rm.compare(form, ["cfr"], iterations=2, output_dir=tmp_path)
    assert titles == [title] * 3


def test_every_algorithm_has_a_line_of_its_own():
    assert set(style.LINES) == {*SOLVERS, *contestants.BASELINES}
    assert len(set(style.LINES.values())) == len(style.LINES)


def test_the_legend_is_clear_of_the_curves():
    points = [Measurement(1, 1, 1, 1), Measurement(9, 2, 0, 0.1)]
    figure = plots.draw("game", [(name, name, points) for name in style.LINES], "seconds", 1e-9)
    figure.draw_without_rendering()
    legend = figure.legends[0].get_window_extent()
    assert not any(legend.overlaps(panel.get_window_extent()) for panel in figure.axes)
    assert figure.bbox.contains(*legend.min) and figure.bbox.contains(*legend.max)
