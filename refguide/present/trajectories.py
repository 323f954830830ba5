"""The subjects of a table that reach a node, with the signs that section 6 gives them there."""

from collections.abc import Sequence
from dataclasses import dataclass

from refguide.algorithm.signs.curves import interval_sign, residuals_by_interval
from refguide.data.sample import Observation, Sample, take
from refguide.data.subjects import long_sample
from refguide.data.table import Table
from refguide.data.wide import wide_sample
from refguide.errors import RefguideError
from refguide.present.summary import wide_layout
from refguide.stats.ties import value_tolerance
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node


@dataclass(frozen=True)
class Trajectory:
    subject: str
    """The subject's id; in wide data without ids, its row, from 1."""
    observations: Sequence[Sequence[Observation]]
    """For each series."""
    residuals: Sequence[Sequence[float]]
    """For each series, one per observation. Those that tie with the curve are 0."""
    signs: Sequence[str]
    """For each series, one per interval."""


def node_trajectories(tree: FittedTree, table: Table, node: Node) -> list[Trajectory]:
    """On the training data, the signs are those that the fit saw."""
    sample = _sample(tree, table)
    cases = [case for case in range(len(sample.rows)) if _reaches(tree, sample, case, node)]
    observations = [take(series.observations, cases) for series in sample.series]
    by_series = []
    for subjects, curve, settings in zip(
        observations, node.estimate.curves, tree.series, strict=True
    ):
        tolerance = value_tolerance([y for visits in subjects for _, y in visits] or curve.values)
        by_series.append(residuals_by_interval(subjects, curve, settings.edges, tolerance))
    ids, tie = _subject_ids(sample, table), tree.options.interval_tie
    return [
        Trajectory(
            ids[case],
            [subjects[k] for subjects in observations],
            [[e for interval in series for e in interval[k]] for series in by_series],
            ["".join(interval_sign(one[k], tie) for one in series) for series in by_series],
        )
        for k, case in enumerate(cases)
    ]


def _reaches(tree: FittedTree, sample: Sample, case: int, node: Node) -> bool:
    path = tree.root.path({x.name: x.values[case] for x in sample.predictors})
    return any(step.id == node.id for step in path)


def _subject_ids(sample: Sample, table: Table) -> list[str]:
    if sample.schema.subject is None:
        return [str(rows[0] + 1) for rows in sample.rows]
    labels = table.column(sample.schema.subject).labels()
    return [str(labels[rows[0]]) for rows in sample.rows]


def _sample(tree: FittedTree, table: Table) -> Sample:
    """The table, read with the columns and types of the training data."""
    schema = tree.schema
    predictors = [x.name for x in schema.predictors]
    categorical = [x.name for x in schema.predictors if x.categorical]
    if schema.visits:
        columns, times = wide_layout(schema)
        sample = wide_sample(table, schema.subject, None, times, columns, predictors, categorical)
    else:
        subject, time = str(schema.subject), str(schema.time)
        sample = long_sample(table, subject, time, schema.responses, predictors, categorical)
    for trained, read in zip(schema.predictors, sample.schema.predictors, strict=True):
        if (read.categorical, read.dates) != (trained.categorical, trained.dates):
            table.column(read.name).numbers()  # names the cell that is not a number
            wanted = "dates" if trained.dates else "numbers"
            raise RefguideError(f"column {read.name!r} must hold {wanted}, as it did in training")
    if sample.schema.time_is_date != schema.time_is_date:
        wanted = "dates" if schema.time_is_date else "numbers"
        raise RefguideError(f"the times in {table.source} must be {wanted}, as in training")
    return sample
