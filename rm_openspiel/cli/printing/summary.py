"""Prints a solved game."""

import dataclasses
import json

from rm_openspiel.cli.printing.preview import Preview
from rm_openspiel.cli.printing.terminal import print_facts
from rm_openspiel.forms.report import Report
from rm_openspiel.solving.facts import facts_of, verdict_of
from rm_openspiel.solving.results import Result

_JSON_FIELDS = (
    *("game", "algorithm", "form", "shape", "iterations", "seconds", "value", "exploitability"),
    *("evaluator", "iterate", "converged", "value_bounds", "values", "nash_conv", "check"),
)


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
        print_facts(verdict_of(result))

    def _print(self, result: Result, pending: bool) -> None:
        self.preview.show()
        print_facts(facts_of(result, self.report, self.losses, pending))
        print(*self.report.lines(result.filled), sep="\n")
