"""Prints a solved game."""

import dataclasses
import itertools
import json
from collections.abc import Callable, Iterator

import numpy as np

from rm_openspiel.adapters.poker import HandStrategy
from rm_openspiel.arrays import Floats
from rm_openspiel.cli.printing.digits import value_text
from rm_openspiel.cli.printing.poker import strategy_lines
from rm_openspiel.cli.printing.preview import Preview
from rm_openspiel.cli.printing.terminal import printable, shape_text
from rm_openspiel.forms.sequence_form import SequenceForm
from rm_openspiel.games.keys import readable
from rm_openspiel.solvers.results import Result

_JSON_FIELDS = (
    *("game", "algorithm", "form", "shape", "iterations", "seconds", "value"),
    *(
        "exploitability",
        "evaluator",
        "iterate",
        "converged",
        "value_bounds",
        "values",
        "nash_conv",
        "check",
    ),
)
_EVALUATORS = {"openspiel": "OpenSpiel", "internal": "our best response"}
_CHECKS = {
    "best responses": "its own best responses",
    "sampled games": "its returns, chances, actions and information states in seeded games",
    "none": "none; add --verify",
}
_SHOWN_SETS = 8  # per player
_SHOWN_ACTIONS = 8
_KEY_WIDTH = 110
_ALIGNED_KEY_WIDTH = 30
_NEGLIGIBLE = 5e-5  # It would print as 0.0000.


def print_json(result: Result) -> None:
    print(json.dumps({field: getattr(result, field) for field in _JSON_FIELDS}))


@dataclasses.dataclass
class Report:
    """The answer and OpenSpiel's verdict: together, or one after the other if that is slow."""

    preview: Preview
    losses: bool
    hands: Callable[[Result], HandStrategy] | None
    _announced: bool = False

    def announce(self, unchecked: Result) -> None:
        self._print(unchecked, pending=True)
        print(flush=True)
        self._announced = True

    def conclude(self, result: Result) -> None:
        if not self._announced:
            self._print(result, pending=False)
            return
        _print_facts(
            [_check_fact(result), ("Exploitability", _figure(result)), _target_fact(result)]
        )

    def _print(self, result: Result, pending: bool) -> None:
        self.preview.show()
        _print_facts(_facts(result, self.losses, pending))
        if self.hands:
            print("", *strategy_lines(self.hands(result)), sep="\n")
            return
        for player in range(len(result.shape)):
            print(f"\nPlayer {player}")
            for line in _policy_lines(result.sequence_form, result.filled_behaviour, player):
                print(f"  {line}")


def _print_facts(facts: list[tuple[str, str]]) -> None:
    for name, text in facts:
        print(f"{name:<16}{text}")


def _facts(result: Result, losses: bool, pending: bool) -> list[tuple[str, str]]:
    form, end = result.sequence_form, result.history[-1]
    counted = "pure strategies" if result.form == "normal" else "sequences"
    iterated = result.iterate in ("last", "average")
    origin = f"{result.iterate} iterate" if iterated else f"finished by a {result.iterate}"
    facts = [
        ("Game", printable(result.game)),
        ("Form", f"{result.form}, {shape_text(result.shape)} {counted}"),
        ("Algorithm", result.algorithm),
        ("Iterations", f"{result.iterations:,} in {result.seconds:.3f} s"),
        _target_fact(result, pending),
        *_value_facts(result, losses),
        ("Exploitability", f"NashConv / {len(result.shape)}"),
        ("  policy below", f"{_figure(result)}{_of_pot(result.exploitability, form)}, {origin}"),
        ("  last iterate", f"{end.last:.2e} by {_EVALUATORS['internal']}"),
        ("  average", f"{end.average:.2e} by {_EVALUATORS['internal']}"),
    ]
    if form.factored:
        facts.insert(2, ("Histories", f"{form.histories:,}"))
        facts += [] if pending else [_check_fact(result)]
    return facts


def _target_fact(result: Result, pending: bool = False) -> tuple[str, str]:
    reached = "met if OpenSpiel agrees below" if pending else "reached"
    target = f"{result.target:.3g}{_of_pot(result.target, result.sequence_form)}"
    return "Target", f"{target}, {reached if result.converged else 'not reached'}"


def _check_fact(result: Result) -> tuple[str, str]:
    return "OpenSpiel check", _CHECKS[result.check]


def _value_facts(result: Result, losses: bool) -> Iterator[tuple[str, str]]:
    if result.value_bounds is None:
        values = (f"{value + 0.0:.6g} to player {n}" for n, value in enumerate(result.values))
        yield "Values", ", ".join(values)
        yield "NashConv", f"{result.nash_conv:.2e} by {_EVALUATORS[result.evaluator]}"
        return
    low, high = result.value_bounds
    as_loss = f", which is a loss of {value_text(-high, -low)}" if losses else ""
    yield "Value", f"{value_text(low, high)} to player 0{as_loss}"


def _of_pot(chips: float, form: SequenceForm) -> str:
    return f" ({100 * chips / form.pot:.2g}% of the pot)" if form.pot else ""


def _figure(scored: Result) -> str:
    return f"{scored.exploitability:.2e} by {_EVALUATORS[scored.evaluator]}"


def _policy_lines(form: SequenceForm, behaviour: Floats, player: int) -> Iterator[str]:
    """The player's earliest decisions."""
    shown = list(itertools.islice(form.index.decisions(player), _SHOWN_SETS))
    keys = [printable(readable(form.key_of(player, d), player), _KEY_WIDTH) for d in shown]
    width = max(map(len, keys), default=0)
    for decision, key in zip(shown, keys, strict=True):
        mix = _mix(form.action_names(player, decision.history), behaviour[decision.sequences])
        if form.labels is not None:
            yield mix
        elif width <= _ALIGNED_KEY_WIDTH:
            yield f"{key:<{width}}  {mix}"
        else:
            yield from (key, f"    {mix}")
    if not shown:
        yield "never moves"
    elif more := form.index.count(player) - len(shown):
        yield f"… and {more:,} more information states"


def _mix(names: list[str], probabilities: Floats) -> str:
    """The likeliest actions, in their own order."""
    played = np.flatnonzero(probabilities >= min(_NEGLIGIBLE, probabilities.max()))
    shown = np.sort(played[np.argsort(-probabilities[played], kind="stable")[:_SHOWN_ACTIONS]])
    text = ", ".join(f"{printable(names[a], 40)} {probabilities[a]:.4f}" for a in shown)
    return text + (f", … and {len(played) - len(shown):,} more" if len(played) > len(shown) else "")
