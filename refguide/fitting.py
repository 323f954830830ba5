"""Data in, Model out."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor

from refguide import limits
from refguide.algorithm.cross_validation import seeded_folds
from refguide.algorithm.deciding import guide_decision
from refguide.algorithm.growing import Decide, Grower
from refguide.algorithm.signs.curves import CurveModel
from refguide.algorithm.signs.means import MeanModel
from refguide.algorithm.training import Progress, train
from refguide.data.cases import Names, counted, multiresponse_sample
from refguide.data.frames import as_table
from refguide.data.notes import predictor_notes, spread_notes
from refguide.data.provenance import provenance_of
from refguide.data.sample import Sample
from refguide.data.subjects import long_sample
from refguide.data.table import Table
from refguide.data.wide import wide_sample
from refguide.errors import RefguideError
from refguide.model import Model
from refguide.options import Options
from refguide.tree.node import Node
from refguide.version import __version__


def fit(
    data: object,
    responses: Names | None = None,
    *,
    predictors: Names | None = None,
    categorical: Names = (),
    options: Options | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Model:
    """Fit a tree that predicts the mean of one or more responses (sections 2, 3 and 5).

    `data` is a table from `read_table`, a dict of columns, a list of dicts or a data frame.
    `predictors` defaults to the other columns; those in `categorical` are categories even if they
    look like numbers. The folds run on `executor`, if given, and `progress(done, total)` is called
    as trees are finished.
    """
    table = as_table(data)
    if responses is None and table.roles and table.roles.times:
        raise RefguideError(f"{table.source} describes longitudinal data; use fit_longitudinal")
    if responses is None:
        responses = _described_responses(table)
    sample = multiresponse_sample(table, responses, predictors, categorical)
    return fit_sample(table, sample, options, executor, progress)


def fit_longitudinal(
    data: object,
    subject: str | None = None,
    time: str | None = None,
    responses: Names | Mapping[str, Names] | None = None,
    *,
    times: Iterable[float | str] | None = None,
    predictors: Names | None = None,
    categorical: Names = (),
    options: Options | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Model:
    """Fit a tree that predicts a curve over time for each response (sections 6 and 8).

    Long data has a row per visit: name its `subject` and `time` columns. Wide data has a row per
    subject and a response column per visit: give `times`, with a number or a column name for each
    visit, and for several series let `responses` map the name of each to its columns. The other
    arguments are those of `fit`.
    """
    table = as_table(data)
    sample = longitudinal_sample(table, subject, time, responses, times, predictors, categorical)
    return fit_sample(table, sample, options, executor, progress)


def longitudinal_sample(
    table: Table,
    subject: str | None,
    time: str | None,
    responses: Names | Mapping[str, Names] | None,
    times: Iterable[float | str] | None,
    predictors: Names | None,
    categorical: Names,
) -> Sample:
    """Long or wide, as the arguments or a description file say."""
    if responses is None:
        responses = _described_responses(table)
    if times is None and time is None and table.roles and table.roles.times:
        times = table.roles.times
    if times is not None:
        return wide_sample(table, subject, time, times, responses, predictors, categorical)
    if subject is None or time is None or isinstance(responses, Mapping):
        raise RefguideError(
            "a longitudinal fit needs the subject and time columns (a row per visit), "
            "or the times of the response columns (a row per subject)"
        )
    return long_sample(table, subject, time, responses, predictors, categorical)


def _described_responses(table: Table) -> Sequence[str]:
    if table.roles is None:
        raise RefguideError("name the response columns")
    return table.roles.responses


def fit_sample(
    table: Table,
    sample: Sample,
    options: Options | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    decide: Decide = guide_decision,
) -> Model:
    """Grow and prune a tree on a sample that was drawn from `table`."""
    options = Options() if options is None else options
    _check_arguments(sample, options, executor, progress)
    grower = grower_for(sample, options, decide)
    trained = train(grower, fold_labels(sample, table, options), executor, progress)
    notes = (
        *table.notes,
        *sample.notes,
        *predictor_notes(sample),
        *(() if options.normalize else spread_notes(sample)),
        *_size_notes(trained.grown, sample, options),
    )
    return Model(
        schema=sample.schema,
        options=options,
        provenance=provenance_of(table, sample),
        refguide_version=__version__,
        notes=notes,
        scales=grower.model.scales,
        series=grower.model.settings if isinstance(grower.model, CurveModel) else (),
        pruning=trained.pruning,
        cv_choice=trained.cv_choice,
        in_use=trained.cv_choice,
        grown=trained.grown,
    )


def grower_for(sample: Sample, options: Options, decide: Decide = guide_decision) -> Grower:
    """Means and curves differ only in the node model."""
    if sample.series:
        return Grower(sample.predictors, CurveModel.of(sample.series, options), options, decide)
    return Grower(sample.predictors, MeanModel.of(sample.responses, options), options, decide)


def _check_arguments(sample: Sample, options: object, executor: object, progress: object) -> None:
    if not isinstance(options, Options):
        raise RefguideError(f"options must be a refguide.Options, not {options!r:.60}")
    if executor is not None and not hasattr(executor, "map"):
        raise RefguideError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
    if progress is not None and not callable(progress):
        raise RefguideError(f"progress must be a function of (done, total), not {progress!r:.60}")
    pairs = math.comb(len(sample.predictors), 2)
    if options.interactions and pairs > limits.MAX_PREDICTOR_PAIRS:
        raise RefguideError(
            f"{len(sample.predictors):,} predictors make {pairs:,} pairs, past the limit of "
            f"{limits.MAX_PREDICTOR_PAIRS:,}; use fewer predictors, or turn interactions off"
        )


def fold_labels(sample: Sample, table: Table, options: Options) -> Sequence[Hashable]:
    """A fold for each case (reading `folds`). Given labels are per row, or else per case."""
    folds, n = options.folds, len(sample.rows)
    if not options.prune:
        return [0] * n
    if isinstance(folds, int):
        return seeded_folds(n, folds, options.seed)
    if len(folds) == table.n_rows:
        for first, *others in sample.rows:
            if split := [row for row in others if folds[row] != folds[first]]:
                raise RefguideError(f"{table.where(split[0])}: folds must keep a subject whole")
        folds = [folds[rows[0]] for rows in sample.rows]
    elif len(folds) != n:
        wanted = f"each of the {table.n_rows} rows" + (f" or {n} subjects" if sample.series else "")
        raise RefguideError(f"folds has {len(folds)} labels; give one for {wanted}")
    if len(set(folds)) < 2:
        raise RefguideError("all the cases that have a response are in one fold; give two or more")
    return folds


def _size_notes(root: Node, sample: Sample, options: Options) -> Iterator[str]:
    unit = "subject" if sample.series else "case"
    cases = counted(root.n, unit)
    if root.n < 2 * options.min_leaf:
        yield (
            f"the tree has one leaf: a split needs twice min_leaf, {2 * options.min_leaf} {unit}s, "
            f"and the data has {cases}"
        )
    if options.prune and isinstance(options.folds, int) and 1 < root.n < options.folds:
        yield f"{cases} are fewer than {options.folds} folds, so cross-validation is leave-one-out"
    if root.selection and 2 * (patterns := len(root.selection.patterns)) > root.n >= 20:
        mend = (
            "use fewer intervals"
            if sample.series
            else "if they are visits, try the longitudinal fit"
        )
        yield (
            f"the responses give {patterns} sign patterns for {cases}; when nearly every pattern "
            f"is unique the tests have little power; {mend}"
        )
