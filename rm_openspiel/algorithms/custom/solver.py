"""The base class of a solver whose update rule is plain NumPy."""

import copy
from collections.abc import Sequence
from typing import Any, Self

from rm_openspiel.algorithms.custom.attributes import Packer, Unpacker
from rm_openspiel.algorithms.custom.engine import CustomEngine, InPython
from rm_openspiel.algorithms.custom.treeplex import Treeplex
from rm_openspiel.algorithms.engine import StepSize
from rm_openspiel.algorithms.solver import Solver
from rm_openspiel.arrays import Arrays, Floats, Header
from rm_openspiel.conversion import to_form, to_sequence_form
from rm_openspiel.errors import GameError
from rm_openspiel.forms.form import Form
from rm_openspiel.pickling import Pickled


class CustomSolver(Solver):
    """A full `Solver`, of which a subclass writes only `start` and `step`.

    Arrays are flat float64, with an entry for each action of each information set that offers a
    choice, and are in the game's own payoffs. Attributes are checkpointed with no further code.
    The arguments are `Solver`'s, but the form "auto" means the sequence form.

    Attributes:
        play: Each player's action probabilities, which are the last iterate. They start uniform,
            or at `initial_policy`.
        average_power: The play before step `t` enters the average with weight
            `t ** average_power`.
        step_size: The one that was given, if `takes_step_size` is overridden to allow any.
        at_rest: A rule sets it once more steps would change nothing, and `solve` then stops.
        caveat: A sentence that `solve` and `compare` report with every run.

    >>> import numpy as np
    >>> import rm_openspiel as rm
    >>> class MyCFRPlus(rm.CustomSolver):
    ...     average_power = 1
    ...
    ...     def start(self):
    ...         self.totals = [np.zeros(tree.size) for tree in self.treeplexes]
    ...
    ...     def step(self):
    ...         for player, tree in enumerate(self.treeplexes):
    ...             values = tree.backward(self.utilities(player, self.play), self.play[player])
    ...             regrets = values - tree.sum(values * self.play[player])
    ...             self.totals[player] = np.maximum(self.totals[player] + regrets, 0)
    ...             self.play[player] = tree.normalize(self.totals[player])
    >>> round(rm.solve("kuhn_poker", MyCFRPlus, target=1e-3).value, 2)
    -0.06
    """

    average_power: float = 0
    step_size: StepSize = None
    at_rest: bool = False
    engine: CustomEngine
    _rule = InPython()
    _engine_class = CustomEngine

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.algorithm = vars(cls).get("algorithm", cls.__name__)

    def __init__(
        self,
        game: Any,
        *,
        form: str = "auto",
        step_size: StepSize = None,
        initial_policy: Any = None,
    ) -> None:
        if type(self).step is CustomSolver.step:
            raise GameError(f"{type(self).__name__} has no update rule. Define step(self).")
        super().__init__(game, form=form, step_size=step_size, initial_policy=initial_policy)
        if step_size is not None:
            self.step_size = self.engine.step_size
        self.engine.steps, self.play = self, self.engine.play()
        self.engine.take(self.start, is_iteration=False)

    # What a subclass writes.

    def start(self) -> None:
        """Makes the rule's arrays. It runs once, and not again when a run is resumed."""

    def step(self) -> None:
        """One iteration, which leaves the new iterate in `self.play`."""
        raise NotImplementedError

    # What it may use.

    @property
    def treeplexes(self) -> tuple[Treeplex, ...]:
        """Each player's information sets. A matrix player has one."""
        return self.engine.treeplexes

    @property
    def largest_payoff(self) -> float:
        """max|A| over the payoff matrix of the sequences, with chance folded in.

        It is the scale for a parameter that has the units of a counterfactual value. It is
        estimated in a large game, and is 1 if all payoffs are equal.
        """
        return self.engine.largest_payoff

    def utilities(self, player: int, play: Sequence[Floats]) -> Floats:
        """What each of the player's entries earns at once against the others' `play`.

        For a matrix, that is `A @ y` for player 0. `play` has an array for every player.
        """
        return self.engine.utilities(player, play)

    def nash_conv(self, play: Sequence[Floats]) -> float:
        """The sum of what the players could gain, each by changing alone."""
        return self.engine.nash_conv(play)

    def restart_average(self) -> None:
        """Empties the average. The next step then counts as the first in its weights."""
        self.engine.restart_average()

    # What makes it a solver.

    @classmethod
    def compiles_ahead(cls) -> bool:
        return False

    @classmethod
    def _form_for(cls, game: Any, form: str) -> Form:
        if form != "auto":
            return to_form(game, form)
        return game if isinstance(game, Form) else to_sequence_form(game)

    @classmethod
    def resumed(cls, form: Form, header: Header, arrays: Arrays) -> Self:
        """Without the constructor, whose arguments are not saved."""
        return cls.unpickled(to_form(form, header["form"]), header, arrays)

    @classmethod
    def unpickled(cls, form: Form, header: Header, arrays: Arrays) -> Self:
        solver = super().unpickled(form, header, arrays)
        solver.engine.steps = solver
        unpacker = Unpacker(form, solver.treeplexes, arrays)
        vars(solver).update({name: unpacker.unpack(v) for name, v in header["attributes"].items()})
        return solver

    def __copy__(self) -> Self:
        twin = super().__copy__()
        vars(twin).update(copy.deepcopy(self._attributes(), {id(self): twin}))
        twin.engine.steps = twin
        return twin

    def __reduce__(self) -> Pickled:
        return super().__reduce__()[:2]  # `_pack` has the attributes, in the order of files.

    def _attributes(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "engine"}

    def _pack(self) -> tuple[Header, Arrays]:
        header, arrays = super()._pack()
        packer = Packer(self.form, self.treeplexes)
        packed = {name: packer.pack(v, f"self.{name}") for name, v in self._attributes().items()}
        return header | {"attributes": packed}, arrays | packer.arrays
