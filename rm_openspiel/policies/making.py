"""Makes policies. Importing OpenSpiel's defines absl flags, so that waits until one is needed."""

from typing import TYPE_CHECKING

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.handle import GameHandle
from rm_openspiel.pickling import builds
from rm_openspiel.policies.cpp_evaluators import wrap_evaluators

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

# Not with the first policy: `response.set_policy(...)` finds its method before its argument.
wrap_evaluators()


def policy_of(form: SequenceForm, behaviour: Floats) -> "GamePolicy":
    """A policy of its own, which later changes to `behaviour` leave alone."""
    if form.factored:
        from rm_openspiel.policies.factored import FactoredPolicy

        return FactoredPolicy(form, behaviour.copy())
    names = [name for side in form.labels for name in side] if form.labels else None
    return table_policy(form.handle, form.infosets, form.probabilities_of(behaviour), names)


@builds("policy")
def table_policy(
    handle: GameHandle, infosets: InfoSets, probabilities: Floats, names: list[str] | None
) -> "GamePolicy":
    from rm_openspiel.policies.tabular import GamePolicy

    ordered, entries = infosets.in_openspiel_order
    names = names and [names[entry] for entry in entries.tolist()]
    return GamePolicy(handle, ordered, probabilities[entries], names)


@builds("factored policy")
def _unpickled(form: SequenceForm, behaviour: Floats) -> "GamePolicy":
    return policy_of(form, form.restored(behaviour))
