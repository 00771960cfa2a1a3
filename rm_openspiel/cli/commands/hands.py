"""The poker decision that `solve` reports and draws."""

from absl import flags

from rm_openspiel.adapters.families import blueprint_of, factored_form
from rm_openspiel.adapters.poker import HandStrategy, PokerIndex, hand_strategy
from rm_openspiel.errors import GameError
from rm_openspiel.formats.files import PathLike
from rm_openspiel.forms.layout import uniform_behaviour
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.policies.reading import behaviour_from
from rm_openspiel.solvers.results import Result


class HandView:
    """Checks the line before the run, and follows it afterwards."""

    def __init__(self, form: SequenceForm, options: flags.FlagValues) -> None:
        blueprint = None if form.factored else blueprint_of(form.handle.original)
        # A small game was walked, and its table of strings knows no hands.
        self._form = factored_form(form.handle, blueprint) if blueprint else form
        if not isinstance(self._form.index, PokerIndex):
            raise GameError("--line and --grid are for two-player universal_poker and endgames.")
        self._index, self._line = self._form.index, options.line or ""
        if options.line:
            hand_strategy(self._index, uniform_behaviour(self._form.trees), self._line)

    def strategy(self, result: Result) -> HandStrategy:
        is_own = result.sequence_form is self._form
        behaviour = result.filled_behaviour if is_own else behaviour_from(result.policy, self._form)
        return hand_strategy(self._index, behaviour, self._line)

    def draw(self, result: Result, path: PathLike) -> None:
        from rm_openspiel.experiments import hand_grid, style  # They load matplotlib.

        style.save(hand_grid.hand_grid(self.strategy(result)), [path])
