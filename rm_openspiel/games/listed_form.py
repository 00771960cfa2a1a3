"""The form of a game whose information sets and payoffs are all listed."""

import dataclasses
import functools
import hashlib
import json
from typing import Any

import numpy as np

from rm_openspiel.arrays import Floats
from rm_openspiel.forms.payoffs import ListedPayoffs
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.table import Table
from rm_openspiel.policies.making import table_policy


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class ListedForm(SequenceForm):
    index: Table
    payoffs: ListedPayoffs

    @property
    def table(self) -> Table:
        return self.index

    def policy(self, behaviour: Floats) -> Any:
        return table_policy(self.handle, self.infosets, self.probabilities_of(behaviour), None)

    @functools.cached_property
    def fingerprint(self) -> str:
        infosets, (numbers, places) = self.infosets, self.payoffs.numbers_and_places()
        digest = hashlib.sha256(json.dumps([infosets.keys, self.scale, self.shape]).encode())
        for part in numbers:
            digest.update(np.asarray(part + 0.0, "<f8").tobytes())
        layout = [infosets.players, infosets.action_starts, infosets.actions, self.index.slots]
        layout += [part for t in self.treeplexes for part in (t.blocks, t.parents, t.ties)]
        for indices in layout + places:
            digest.update(np.append(indices, -1).astype("<i8").tobytes())
        return digest.hexdigest()
