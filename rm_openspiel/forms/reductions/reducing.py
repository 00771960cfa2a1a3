"""The smallest game that we can find whose equilibria are a form's own."""

import dataclasses
import weakref
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from rm_openspiel.arrays import Flags, Ints, starts_of
from rm_openspiel.forms.factored import Factored
from rm_openspiel.forms.reductions.merging import Lift, Merger, SparseGame
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.stakes import Outcomes, has_outliers
from rm_openspiel.kernels.building.colours import refine
from rm_openspiel.kernels.building.contraction import LEFT_OUT
from rm_openspiel.kernels.building.dominance import drop_dominated
from rm_openspiel.kernels.building.sparse import rows_of
from rm_openspiel.kernels.problem import all_utilities
from rm_openspiel.kernels.trees import Trees

_WORTHWHILE = 0.9  # A step must leave no more than this share of the sequences.
_QUICK = 8_000  # A game of this size is solved in the time that dropping actions would take.
_LISTABLE = 150_000  # payoffs; with more, the factored product is worth more than a finish


class Reduction(NamedTuple):
    """A lifted behaviour has the same value and the same exploitability, up to rounding."""

    form: SequenceForm  # It has no index: its sequences have no names.
    lift: Lift


_known: "weakref.WeakKeyDictionary[SequenceForm, Reduction | None]" = weakref.WeakKeyDictionary()


def reduction_of(form: SequenceForm) -> Reduction | None:
    if form not in _known:
        _known[form] = _reduce_factored(form) if form.factored else _reduce_sparse(form)
    return _known[form]


def can_contract(form: SequenceForm) -> bool:
    """Whether the form is a zero-sum tree with sparse payoffs, no ties and no outliers."""
    return (
        form.labels is None
        and scipy.sparse.issparse(form.payoffs)
        and form.perfect_recall
        and not (form.outcomes is not None and has_outliers(form.outcomes.payoffs))
    )


def sparse_game_of(form: SequenceForm) -> SparseGame:
    return SparseGame(form.trees, rows_of(form.payoffs))


def _reduce_sparse(form: SequenceForm) -> Reduction | None:
    if not can_contract(form):
        return None
    game, lift, outcomes = sparse_game_of(form), None, form.outcomes
    colours = _symmetries(game)
    while colours is not None or (kept := _undominated(game)) is not None:
        split = game.trees[1].start
        game, merger = game.contracted(colours, kept if colours is None else None)
        lift = lift.after(merger.lift) if lift else merger.lift
        outcomes = outcomes and _moved(outcomes, merger, split)
        colours = None
    if lift is None:
        return None
    payoffs = scipy.sparse.csr_array(tuple(game.payoffs), game.shape)
    return Reduction(_with(form, game.trees, payoffs, outcomes), lift)


def _symmetries(game: SparseGame) -> Ints | None:
    colours, payoffs = np.zeros(game.trees[1].stop, np.uint32), game.payoffs
    most = int(_WORTHWHILE * len(colours))
    count = refine(game.trees, payoffs, payoffs.data.view(np.int64), colours, most)
    return colours if count <= most else None


def _undominated(game: SparseGame) -> Flags | None:
    if game.size < _QUICK:
        return None
    kept = np.ones(game.trees[1].stop, bool)
    for tree, payoffs in zip(game.trees, game.sides, strict=True):
        drop_dominated(tree, payoffs, kept)
    # A dropped action mostly takes its set along, and with that a second sequence.
    return kept if 2 * np.count_nonzero(~kept) > (1 - _WORTHWHILE) * len(kept) else None


def _moved(outcomes: Outcomes, merger: Merger, split: int) -> Outcomes:
    targets, weights = merger.images.targets, merger.images.weights
    rows, columns = outcomes.rows, outcomes.columns + split
    chances = outcomes.chances * weights[rows] * weights[columns]
    stay = (targets[rows] != LEFT_OUT) & (targets[columns] != LEFT_OUT)
    parts = targets[rows], targets[columns] - merger.trees[1].start, chances, outcomes.payoffs
    return Outcomes(*(part[stay] for part in parts))


def _reduce_factored(form: SequenceForm) -> Reduction | None:
    merged = form.payoffs.merge and form.payoffs.merge()
    smaller = form
    if merged:
        payoffs = Factored(merged.operator, merged.work, form.fingerprint, form.pot)
        smaller = _with(form, merged.trees, payoffs)
    entries = form.histories * (sum(smaller.shape) / sum(form.shape)) ** 2
    if entries > _LISTABLE:
        return merged and Reduction(smaller, merged.lift)
    lift = merged.lift if merged else Lift.copying(np.arange(sum(form.shape)))
    listed = _with(form, smaller.trees, _listed(smaller))  # which allows an exact finish
    if (further := _reduce_sparse(listed)) is None:
        return Reduction(listed, lift)
    return Reduction(further.form, lift.after(further.lift))


def _listed(form: SequenceForm) -> Any:
    """The sparse matrix of a factored form's payoffs."""
    split, rows, values = form.trees[1].start, [], []
    plan, utility = np.zeros((2, form.trees[1].stop))
    for column in range(split, len(plan)):
        plan[column - 1 : column + 1] = 0.0, 1.0
        all_utilities(form.problem, plan, utility)
        rows.append(np.flatnonzero(utility[:split]))
        values.append(utility[rows[-1]])
    starts = starts_of([len(part) for part in rows])
    parts = np.concatenate(values), np.concatenate(rows), starts
    return scipy.sparse.csc_array(parts, form.shape).tocsr()


def _with(
    form: SequenceForm, trees: Trees, payoffs: Any, outcomes: Outcomes | None = None
) -> SequenceForm:
    nameless: Any = None
    return dataclasses.replace(
        form, trees=trees, payoffs=payoffs, outcomes=outcomes, index=nameless
    )
