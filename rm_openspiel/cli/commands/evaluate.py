"""`rm-openspiel evaluate`."""

import json

from absl import flags

from rm_openspiel.cli import status
from rm_openspiel.cli.commands import common
from rm_openspiel.cli.printing.preview import Preview
from rm_openspiel.cli.printing.terminal import print_facts, print_table
from rm_openspiel.files.writing_safely import require_readable
from rm_openspiel.policies.evaluation import Evaluation, earnings_table, evaluation_facts
from rm_openspiel.solving.calls import evaluate

_JSON_FIELDS = ("exploitability", "nash_conv", "values", "best_response_values")


def define_flags(options: flags.FlagValues) -> None:
    common.define_game_flags(options)
    common.define_walk_flags(options)
    flags.DEFINE_string("policy", None, "A saved policy. By default, uniform play.", options)
    flags.DEFINE_bool("json", False, "Print one JSON object instead of the report.", options)


def run(options: flags.FlagValues) -> int:
    common.import_game_module(options)
    if options.policy is not None:
        require_readable(options.policy)  # Before the walk, which may be long.
    preview = Preview()
    form = common.walk_named_game(options, preview.take)
    evaluation = evaluate(form, options.policy, scheduler=options.scheduler)
    if options.json:
        figures = {field: getattr(evaluation, field) for field in _JSON_FIELDS}
        print(json.dumps({"game": form.handle.name, "policy": options.policy, **figures}))
    else:
        preview.show()
        _print_report(form.handle.name, options.policy or "uniform", evaluation)
    return status.DONE


def _print_report(game: str, policy: str, evaluation: Evaluation) -> None:
    print_facts([("Game", game), ("Policy", policy), *evaluation_facts(evaluation)])
    print()
    print_table(*earnings_table(evaluation))
