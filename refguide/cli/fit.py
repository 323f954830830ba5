"""`refguide fit`."""

import argparse

from refguide.cli.column_flags import add_column_flags, column_roles, is_longitudinal
from refguide.cli.jobs import add_jobs_flag, worker_pool
from refguide.cli.model_flags import add_leaves_flag, with_leaves
from refguide.cli.option_flags import add_option_flags, options_from
from refguide.cli.reading_flags import add_data_argument, input_paths, table_from
from refguide.cli.terminal import progress_bar, say
from refguide.files import check_output
from refguide.fitting import fit, fit_longitudinal
from refguide.model import Model
from refguide.present.text import column_type_lines, model_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_argument(parser)
    parser.add_argument("--save", metavar="FILE", help="also write the model to this file")
    parser.add_argument("--json", action="store_true", help="print the tree as JSON")
    add_leaves_flag(parser)
    add_jobs_flag(parser)
    add_column_flags(parser)
    add_option_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    options = options_from(arguments)
    table = table_from(arguments)
    if arguments.save is not None:
        check_output(arguments.save, *input_paths(arguments, table))
    roles = column_roles(arguments, table)
    fitter = fit_longitudinal if is_longitudinal(arguments, table) else fit
    with worker_pool(arguments.jobs) as executor, progress_bar("trees") as progress:
        model = fitter(table, **roles, options=options, executor=executor, progress=progress)
    model = with_leaves(model, arguments)

    for line in column_type_lines(model.schema):
        say(line)
    for note in model.notes:
        say(f"note: {note}")
    try:
        if arguments.save is not None:
            model.save(arguments.save)
    finally:  # a failed save does not cost the user the printed tree, nor a closed pipe the file
        print(_as_json(model) if arguments.json else model_text(model, with_notes=False))
    return 0


def _as_json(model: Model) -> str:
    import json

    from refguide.present.summary import summary

    return json.dumps(summary(model))
