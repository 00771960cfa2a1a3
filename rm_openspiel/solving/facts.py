"""What there is to say of a result, for a terminal or a notebook."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rm_openspiel.digits import shape_text, value_text
from rm_openspiel.forms.report import Report
from rm_openspiel.limits import QUICK_HISTORIES

if TYPE_CHECKING:
    from rm_openspiel.solving.results import Result

_EVALUATORS = {"openspiel": "OpenSpiel", "internal": "our best response"}
_CHECKS = {
    "best responses": "its own best responses",
    "sampled games": "its returns, chances, actions and information states in seeded games",
    "none": "none; add {switch}",
}


def facts_of(
    result: "Result",
    report: Report,
    losses: bool = False,
    pending: bool = False,
    switch: str = "--verify",
) -> list[tuple[str, str]]:
    """`pending` says that OpenSpiel's verdict is still to come."""
    form, end = result.sequence_form, result.history[-1]
    counted = "pure strategies" if result.form == "normal" else "sequences"
    iterated = result.iterate in ("last", "average")
    origin = f"{result.iterate} iterate" if iterated else f"finished by a {result.iterate}"
    free_only = ", counting only the free decisions" * bool(result.fixed)
    facts = [
        ("Game", result.game),
        ("Form", f"{result.form}, {shape_text(result.shape)} {counted}"),
        ("Algorithm", result.algorithm),
        ("Iterations", f"{result.iterations:,} in {result.seconds:.3f} s"),
        _target_fact(result, pending),
        *_value_facts(result, losses),
        *report.facts(result.value),
        ("Exploitability", f"NashConv / {len(result.shape)}{free_only}"),
        (
            "  policy below",
            f"{_figure(result)}{form.in_proportion(result.exploitability)}, {origin}",
        ),
        ("  last iterate", f"{end.last:.2e} by {_EVALUATORS['internal']}"),
        ("  average", f"{end.average:.2e} by {_EVALUATORS['internal']}"),
    ]
    if form.histories > QUICK_HISTORIES:
        facts.insert(2, ("Histories", f"{form.histories:,}"))
    if result.fixed:
        facts.insert(1, ("Fixed", f"{result.fixed:,} information state{'s' * (result.fixed > 1)}"))
    elif not pending and result.evaluator != "openspiel":
        facts.append(_check_fact(result, switch))
    return facts


def verdict_of(result: "Result") -> list[tuple[str, str]]:
    """What was pending."""
    return [_check_fact(result), ("Exploitability", _figure(result)), _target_fact(result)]


def _target_fact(result: "Result", pending: bool = False) -> tuple[str, str]:
    reached = "met if OpenSpiel agrees below" if pending else "reached"
    target = f"{result.target:.3g}{result.sequence_form.in_proportion(result.target)}"
    return "Target", f"{target}, {reached if result.converged else 'not reached'}"


def _check_fact(result: "Result", switch: str = "--verify") -> tuple[str, str]:
    return "OpenSpiel check", _CHECKS[result.check].format(switch=switch)


def _value_facts(result: "Result", losses: bool) -> Iterator[tuple[str, str]]:
    if result.value_bounds is None:
        values = (f"{value + 0.0:.6g} to player {n}" for n, value in enumerate(result.values))
        yield "Values", ", ".join(values)
        yield "NashConv", f"{result.nash_conv:.2e} by {_EVALUATORS[result.evaluator]}"
        return
    low, high = result.value_bounds
    as_loss = f", which is a loss of {value_text(-high, -low)}" if losses else ""
    yield "Value", f"{value_text(low, high)} to player 0{as_loss}"


def _figure(scored: "Result") -> str:
    return f"{scored.exploitability:.2e} by {_EVALUATORS[scored.evaluator]}"
