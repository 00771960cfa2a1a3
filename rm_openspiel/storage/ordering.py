"""A run's vectors in an order that the game alone defines, and back.

A reduced game's sequences are ordered by the first sequence of the whole game that each stands
for. The lift is stored too, so that the run outlives a change in what the game reduces to.
"""

import numpy as np

from rm_openspiel.arrays import Floats, Ints, scattered
from rm_openspiel.formats.archives import Arrays
from rm_openspiel.forms.layout import behaviour_of, plan_of
from rm_openspiel.forms.reductions.merging import Lift
from rm_openspiel.forms.reductions.reducing import Reduction, reduction_of
from rm_openspiel.forms.sequence_form import SequenceForm


def stored_vectors(form: SequenceForm, vectors: Arrays, reduced: bool) -> Arrays:
    if not (reduced and (reduction := reduction_of(form))):
        return {name: form.stored(vector) for name, vector in vectors.items()}
    order, lift = _stored_reduction(form, reduction)
    stored = {name: vector[order] for name, vector in vectors.items()}
    return stored | {"lift_sources": lift.sources, "lift_shares": lift.shares}


def restored_vectors(form: SequenceForm, stored: Arrays, reduced: bool) -> tuple[Arrays, bool]:
    """Also returns whether they still belong to the reduced game, and not to the whole one."""
    if not reduced:
        return {name: form.restored(vector) for name, vector in stored.items()}, False
    stored = dict(stored)
    saved = Lift(stored.pop("lift_sources"), stored.pop("lift_shares"))
    if reduction := reduction_of(form):
        order, lift = _stored_reduction(form, reduction)
        if np.array_equal(lift.sources, saved.sources) and np.array_equal(
            lift.shares, saved.shares
        ):
            return {name: scattered(vector, order) for name, vector in stored.items()}, True
    return _in_whole_game(form, stored, saved), False


def _stored_reduction(form: SequenceForm, reduction: Reduction) -> tuple[Ints, Lift]:
    """The order of the reduced game's sequences, and the lift between the two stored orders."""
    sources, trees = form.stored(reduction.lift.sources), reduction.form.trees
    firsts = np.full(trees[-1].stop, len(sources))
    np.minimum.at(firsts, sources, np.arange(len(sources)))
    firsts[[tree.stop - 1 for tree in trees]] = len(sources)  # The empty sequences come last.
    order = np.argsort(firsts, kind="stable")
    numbers = scattered(np.arange(len(order), dtype=np.uint32), order)
    numbers[order[-len(trees) :]] = len(order) - 1  # Any of them says that there is no choice.
    return order, Lift(numbers[sources], form.stored(reduction.lift.shares).astype(np.float32))


def _in_whole_game(form: SequenceForm, stored: Arrays, lift: Lift) -> Arrays:
    """The same iterate, average and best iterate, with each regret shared among its sequences."""

    def lifted(name: str) -> Floats:
        return form.restored(lift(stored[name]))

    def played(name: str) -> Floats:
        return behaviour_of(form.trees, lifted(name))

    vectors = {name: np.zeros(sum(form.shape)) for name in stored if name.startswith("state_")}
    vectors["state_weights"] = lifted("state_weights")
    vectors["state_behaviour"] = played("state_behaviour")
    vectors["state_plan"] = plan_of(form.trees, vectors["state_behaviour"])
    total = stored["state_plan_sum"][-1]
    vectors["state_plan_sum"] = total * plan_of(form.trees, played("state_plan_sum"))
    return vectors | ({"best": played("best")} if "best" in stored else {})
