"""Profiles of a game that is held in pieces."""

import copy
import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from rm_openspiel.arrays import Arrays, Floats, require
from rm_openspiel.forms.accuracy import Accuracy, relative_error
from rm_openspiel.forms.best_responses import Earnings
from rm_openspiel.forms.pieces import Part, Pieces
from rm_openspiel.forms.profile import FlatProfile, Profile
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.forms.strategies import behaviour_of
from rm_openspiel.limits import require_memory
from rm_openspiel.pickling import builds
from rm_openspiel.policies.batched import BatchedPolicy
from rm_openspiel.policies.making import computed_policy
from rm_openspiel.policies.reading import behaviour_from, is_profile, is_uniform, parts_of
from rm_openspiel.policies.tensors import batch_size
from rm_openspiel.policies.written_tensors import written_batches
from rm_openspiel.progress import ProgressBar


@dataclasses.dataclass(frozen=True, eq=False)
class PiecewiseProfile(Profile):
    """It shares its weights with whoever made it, who must leave them alone."""

    form: SequenceForm
    pieces: Pieces
    weights: Floats

    @functools.cached_property
    def behaviour(self) -> Floats:
        form = self.form
        lifted = self.pieces.lifted(self.weights, form.index, sum(form.shape))
        return behaviour_of(form.treeplexes, np.maximum(lifted, 0.0, out=lifted))

    @functools.cached_property
    def best_values(self) -> tuple[float, float]:
        return self.pieces.best_value(0, self.weights), self.pieces.best_value(1, self.weights)

    @functools.cached_property
    def value(self) -> float:
        return self.pieces.value(self.weights)

    @functools.cached_property
    def view(self) -> Any:
        def fill(part: Part) -> None:
            for player in range(2):
                part.take(player, self.weights)

        return self.pieces.merging(self.pieces.symmetries).view(fill, merged=True)

    def probabilities_at(self, state: Any) -> Floats | None:
        return self.pieces.index.probabilities_at(self.weights, state)

    def in_pieces_of(self, form: SequenceForm) -> "PiecewiseProfile | None":
        if form.fingerprint != self.form.fingerprint:
            return None
        return PiecewiseProfile(form, form.cut().merging(self.pieces.symmetries), self.weights)

    def fetched(self) -> "PiecewiseProfile":
        """With weights that outlast their site, and the figures that are known so far."""
        twin = copy.copy(self)
        vars(twin).update(weights=self.pieces.site.fetched(self.weights))
        return twin

    def earnings(self) -> Earnings:
        return _earnings(self.value, *self.best_values)

    def accuracy(self) -> Accuracy:
        scale, (high, low) = self.form.scale, self.best_values
        error = relative_error(max(self.form.shape)) * max(scale.high, -scale.low)
        bounds = max(-low - error, scale.low), min(high + error, scale.high)
        return Accuracy(bounds, scale.spread, error)

    def range_in_play(self) -> float:
        return self.form.scale.spread

    def with_best_response(self, player: int) -> Profile:
        require_memory(f"A best response in {self.form.handle.name}", self.weights.nbytes)
        self.pieces.best_value(player, self.weights, reply := self.weights.copy())
        return dataclasses.replace(self, weights=reply)

    def filled(self) -> Profile:
        """Regrets are kept off the path too, and an average remembers iterates that went there."""
        return self

    def policy(self) -> Any:
        return computed_policy(self)

    def stored(self) -> Arrays:
        return {"weights": self.weights, "symmetries": self.pieces.symmetries}


@dataclasses.dataclass(frozen=True, eq=False)
class StreamedProfile(Profile):
    """Networks are asked a part of the game at a time, and their answers are not kept."""

    form: SequenceForm
    pieces: Pieces
    policy_given: Any
    sources: Sequence[BatchedPolicy | Floats | None]  # each player's; None plays uniformly

    @functools.cached_property
    def behaviour(self) -> Floats:
        return behaviour_from(self.policy_given, self.form)

    @property
    def _is_symmetric(self) -> bool:
        return all(getattr(source, "symmetric", True) for source in self.sources)

    def earnings(self) -> Earnings:
        with ProgressBar("Asking the network") as bar:
            fill = functools.partial(self._fill, bar)
            return _earnings(*self.pieces.streamed(fill, merged=self._is_symmetric))

    @functools.cached_property
    def view(self) -> Any:
        return self.pieces.view(functools.partial(self._fill, None), self._is_symmetric)

    def with_best_response(self, player: int) -> Profile:
        return self._held().with_best_response(player)

    def stored(self) -> Arrays:
        return self._held().stored()

    def _held(self) -> Profile:
        if not self._is_symmetric:
            return FlatProfile(self.form, self.behaviour)
        require_memory(f"A policy for {self.form.handle.name}", 16 * self.pieces.starts[-1])
        with ProgressBar("Asking the network") as bar:
            weights = self.pieces.gathered(functools.partial(self._fill, bar))
        return PiecewiseProfile(self.form, self.pieces, weights)

    def _fill(self, bar: ProgressBar | None, part: Part) -> None:
        handle = self.form.handle
        for player, source in enumerate(self.sources):
            if isinstance(source, BatchedPolicy):
                runs, size = part.tensor_runs(player), batch_size(handle.original)
                for batch in written_batches(handle, player, runs, size):
                    part.weights[batch.sequences] = source.answers_to(batch, self.form)
                    if bar:
                        bar.show(part.done, f"{part.done:.0%} of the game")
            elif source is not None:
                part.take(player, source)


def profile_from(policy: Any, form: SequenceForm) -> Profile:
    """Like `behaviour_from`, but it keeps to the form's pieces where the policy allows."""
    if (pieces := form.pieces) is None:
        return FlatProfile(form, behaviour_from(policy, form))
    sources: list[Any] = []
    held: list[PiecewiseProfile] = []
    for part, players in parts_of(policy, form):
        own = part.in_pieces_of(form) if hasattr(part, "in_pieces_of") else None
        is_asked = isinstance(part, BatchedPolicy) and (form.is_large or part.symmetric)
        held += [own] if own else []
        is_alike = own and np.array_equal(own.pieces.symmetries, held[0].pieces.symmetries)
        if not (is_alike or is_asked or is_uniform(part)):
            return FlatProfile(form, behaviour_from(policy, form))
        sources += [part if is_asked else own and own.weights] * len(players)
    pieces = held[0].pieces if held else pieces
    if any(isinstance(source, BatchedPolicy) for source in sources):
        return StreamedProfile(form, pieces, policy, sources)
    if held and not is_profile(policy):
        return held[0]
    types = [source.dtype for source in sources if source is not None]
    weights = pieces.site.blank(pieces.starts[-1], np.result_type(np.float32, *types))
    for player, source in enumerate(sources):
        if source is not None:
            own = slice(*pieces.starts[player : player + 2])
            weights[own] = source[own]
    return PiecewiseProfile(form, pieces, weights)


def restored_profile(form: SequenceForm, stored: Arrays) -> Profile:
    """The reverse of `Profile.stored`. It takes its own entry out of `stored`."""
    if "behaviour" in stored:
        return FlatProfile(form, form.restored(stored.pop("behaviour")))
    pieces = form.cut().merging(stored.pop("symmetries"))
    return PiecewiseProfile(form, pieces, checked_weights(pieces, stored.pop("weights")))


@builds("factored policy")
def _unpickled(form: SequenceForm, **stored: Floats) -> Any:
    return computed_policy(restored_profile(form, stored))


def checked_weights(pieces: Pieces, weights: Floats) -> Floats:
    """Kernels check no index."""
    require(weights.dtype in (np.float32, np.float64), "type")
    require(weights.shape == (pieces.starts[-1],), "length")
    require(np.abs([weights.min(), weights.max()]).max() < 1e30, "weights")
    return np.require(weights, requirements=["C", "W", "A"])


def _earnings(value: float, first: float, second: float) -> Earnings:
    gains = max(first - value, 0.0) + max(second + value, 0.0)
    return Earnings((value, -value), (first, second), gains)
