"""`rm-openspiel convert`."""

from absl import flags

from rm_openspiel.cli import status
from rm_openspiel.cli.commands import common
from rm_openspiel.cli.printing.preview import Preview
from rm_openspiel.conversion import to_normal_form
from rm_openspiel.digits import shape_text
from rm_openspiel.errors import GameError
from rm_openspiel.files.exports import form_for, write_normal_form, write_sequence_form
from rm_openspiel.forms.form import Form
from rm_openspiel.plain_text import printable


def define_flags(options: flags.FlagValues) -> None:
    common.define_game_flags(options)
    common.define_walk_flags(options)
    flags.DEFINE_string(
        "output",
        None,
        "A .csv, .npy or .nfg file for the reduced normal form, or .npz for the sequence form.",
        options,
    )


def run(options: flags.FlagValues) -> int:
    if not options.output:
        raise GameError("Name the file to write, for example --output=kuhn.csv.")
    common.require_distinct_files(options, "game", "output")
    kind = form_for(options.output)
    common.import_game_module(options)
    preview = Preview()
    form: Form = common.walk_named_game(options, preview.take)
    if kind == "normal":
        form = to_normal_form(form)
        write_normal_form(form, options.output)
    else:
        write_sequence_form(form.sequence_form, options.output)
    preview.show()
    print(printable(f"Wrote the {shape_text(form.shape)} {kind} form to {options.output}."))
    return status.DONE
