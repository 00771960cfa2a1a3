"""Makes policies. Importing OpenSpiel's defines absl flags, so that waits until one is needed."""

from typing import TYPE_CHECKING

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.infosets import InfoSets
from rm_openspiel.forms.profile import Profile
from rm_openspiel.pickling import builds
from rm_openspiel.policies.cpp_evaluators import wrap_evaluators
from rm_openspiel.spiel.handle import GameHandle

if TYPE_CHECKING:
    from rm_openspiel.policies.tabular import GamePolicy

# Not with the first policy: `response.set_policy(...)` finds its method before its argument.
wrap_evaluators()


@builds("policy")
def table_policy(
    handle: GameHandle, infosets: InfoSets, probabilities: Floats, names: list[str] | None
) -> "GamePolicy":
    from rm_openspiel.policies.tabular import GamePolicy

    ordered, entries = infosets.in_openspiel_order
    names = names and [names[entry] for entry in entries.tolist()]
    return GamePolicy(handle, ordered, probabilities[entries], names)


def computed_policy(profile: Profile) -> "GamePolicy":
    from rm_openspiel.policies.computed import ComputedPolicy

    return ComputedPolicy(profile)
