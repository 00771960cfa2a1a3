"""Makes a sparse game smaller: merges interchangeable sequences, and drops dominated ones."""

import numpy as np

from rm_openspiel.arrays import Flags, Ints
from rm_openspiel.forms.outliers import Outcomes
from rm_openspiel.forms.reductions.merging import Lift, Merger, SparseGame
from rm_openspiel.kernels.building.colours import refine
from rm_openspiel.kernels.building.contraction import LEFT_OUT
from rm_openspiel.kernels.building.dominance import drop_dominated

_WORTHWHILE = 0.9  # A step must leave no more than this share of the sequences.
_QUICK = 8_000  # A game of this size is solved in the time that dropping actions would take.


def reduced_game(
    game: SparseGame, outcomes: Outcomes | None
) -> tuple[SparseGame, Outcomes | None, Lift] | None:
    """The smallest game that we can find with the same equilibria, and its `outcomes`."""
    lift: Lift | None = None
    colours = _symmetries(game)
    while colours is not None or (kept := _undominated(game)) is not None:
        split = game.treeplexes[1].start
        game, merger = game.contracted(colours, kept if colours is None else None)
        lift = lift.after(merger.lift) if lift else merger.lift
        outcomes = outcomes and _moved(outcomes, merger, split)
        colours = None
    return (game, outcomes, lift) if lift else None


def _symmetries(game: SparseGame) -> Ints | None:
    colours, payoffs = np.zeros(game.treeplexes[1].stop, np.uint32), game.payoffs
    most = int(_WORTHWHILE * len(colours))
    count = refine(game.treeplexes, payoffs, payoffs.data.view(np.int64), colours, most)
    return colours if count <= most else None


def _undominated(game: SparseGame) -> Flags | None:
    if game.size < _QUICK:
        return None
    kept = np.ones(game.treeplexes[1].stop, bool)
    for treeplex, payoffs in zip(game.treeplexes, game.sides, strict=True):
        drop_dominated(treeplex, payoffs, kept)
    # A dropped action mostly takes its set along, and with that a second sequence.
    return kept if 2 * np.count_nonzero(~kept) > (1 - _WORTHWHILE) * len(kept) else None


def _moved(outcomes: Outcomes, merger: Merger, split: int) -> Outcomes:
    targets, weights = merger.images.targets, merger.images.weights
    rows, columns = outcomes.rows, outcomes.columns + split
    chances = outcomes.chances * weights[rows] * weights[columns]
    stay = (targets[rows] != LEFT_OUT) & (targets[columns] != LEFT_OUT)
    parts = targets[rows], targets[columns] - merger.treeplexes[1].start, chances, outcomes.payoffs
    return Outcomes(*(part[stay] for part in parts))
