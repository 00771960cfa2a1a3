"""Prints a solved game."""

import dataclasses
import json
from collections.abc import Iterator

from rm_openspiel.cli.printing.digits import value_text
from rm_openspiel.cli.printing.preview import Preview
from rm_openspiel.cli.printing.terminal import shape_text
from rm_openspiel.forms.report import Report
from rm_openspiel.limits import QUICK_HISTORIES
from rm_openspiel.plain_text import printable
from rm_openspiel.solving.results import Result

_JSON_FIELDS = (
    *("game", "algorithm", "form", "shape", "iterations", "seconds", "value", "exploitability"),
    *("evaluator", "iterate", "converged", "value_bounds", "values", "nash_conv", "check"),
)
_EVALUATORS = {"openspiel": "OpenSpiel", "internal": "our best response"}
_CHECKS = {
    "best responses": "its own best responses",
    "sampled games": "its returns, chances, actions and information states in seeded games",
    "none": "none; add --verify",
}


def print_json(result: Result) -> None:
    print(json.dumps({field: getattr(result, field) for field in _JSON_FIELDS}))


@dataclasses.dataclass
class Summary:
    """The answer and OpenSpiel's verdict: together, or one after the other if that is slow."""

    preview: Preview
    losses: bool
    report: Report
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
        print(*self.report.lines(result.filled), sep="\n")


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
        (
            "  policy below",
            f"{_figure(result)}{form.in_proportion(result.exploitability)}, {origin}",
        ),
        ("  last iterate", f"{end.last:.2e} by {_EVALUATORS['internal']}"),
        ("  average", f"{end.average:.2e} by {_EVALUATORS['internal']}"),
    ]
    if form.histories > QUICK_HISTORIES:
        facts.insert(2, ("Histories", f"{form.histories:,}"))
    if not pending and result.evaluator != "openspiel":
        facts.append(_check_fact(result))
    return facts


def _target_fact(result: Result, pending: bool = False) -> tuple[str, str]:
    reached = "met if OpenSpiel agrees below" if pending else "reached"
    target = f"{result.target:.3g}{result.sequence_form.in_proportion(result.target)}"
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


def _figure(scored: Result) -> str:
    return f"{scored.exploitability:.2e} by {_EVALUATORS[scored.evaluator]}"
