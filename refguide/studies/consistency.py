"""Section 9: the error against the sample size, where the conditions hold and where one fails."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from refguide.options import Options
from refguide.stats.summary import mean
from refguide.studies.checkpoints import Record
from refguide.studies.convergence import Setting, convergence_trial, slope
from refguide.studies.pictures import convergence_figure
from refguide.studies.report import Report, Section, table
from refguide.studies.trials import Experiment, Runner
from refguide.studies.verdicts import STANDARD_ERRORS, Measure, average

SIZES = (50, 160, 500, 1600)
_SLOWEST_SLOPE = -0.2
"""About half the best possible: -1/2 for fixed times, and -4/9 for random ones."""

_KERNEL = Options(folds=5, smoother="kernel", bandwidth=0.1)
SETTINGS = {
    "fixed times, means": Setting(Options()),
    "random times, kernel": Setting(_KERNEL, random_times=True),
    "random times, lowess": Setting(
        Options(folds=5, span=0.5, lowess_iterations=0), random_times=True
    ),
}
CONTROLS = {
    "breaks A2: unpruned leaves of 3": Setting(Options(prune=False, min_leaf=3)),
    "breaks A3: one split": Setting(Options(max_depth=1)),
    "breaks B3: fixed bandwidth": Setting(
        replace(_KERNEL, bandwidth=0.25, prune=False), random_times=True, shrink=False
    ),
}

_RULE = (
    f"converges: the last slope is more than {STANDARD_ERRORS} standard errors below "
    f"{_SLOWEST_SLOPE}; levels off: as far above."
)


def consistency(runner: Runner, trials: int) -> Report:
    settings = SETTINGS | CONTROLS
    records = runner.run(
        {
            (name, size): Experiment(f"{size} subjects", trials, convergence_trial, (setting, size))
            for name, setting in settings.items()
            for size in SIZES
        }
    )
    by_size = {name: {size: records[name, size] for size in SIZES} for name in settings}
    errors = {
        name: {size: average(r["error"] for r in found) for size, found in of_setting.items()}
        for name, of_setting in by_size.items()
    }
    sections = [_sizes_table(name, settings[name], by_size[name]) for name in settings]
    title = f"Slope of log MSE on log subjects, in {trials} trials at each size"
    header = ["setting", "all sizes", "se", "last two", "se", "verdict"]
    slopes = table(title, header, [[name, *_slope_cells(errors[name])] for name in settings])
    return Report([*sections, slopes, [_RULE]], partial(convergence_figure, errors, CONTROLS))


def _sizes_table(name: str, setting: Setting, records: Mapping[int, Sequence[Record]]) -> Section:
    header = ["subjects", "MSE", "se", "leaves"]
    if setting.random_times:
        header += ["n (B3)", "oscillation (B2)", "h", "n h"]
    else:
        header += ["delta (A2)", "oscillation (A3)"]
    rows = []
    for size, trials in records.items():
        error = average(record["error"] for record in trials)
        leaves, smallest, oscillation = (
            mean([record[key] for record in trials])
            for key in ("leaves", "smallest", "oscillation")
        )
        row = [str(size), f"{error.value:.4f}", f"{error.se:.4f}", f"{leaves:.1f}"]
        row += [f"{smallest:.1f}", f"{oscillation:.2f}"]
        if setting.random_times:
            options = setting.options_at(size)
            h = options.bandwidth or options.span
            row += [f"{h:.3f}", f"{smallest * h:.1f}"]
        rows.append(row)
    return table(name, header, rows, words=())


def _slope_cells(errors: Mapping[int, Measure]) -> list[str]:
    overall, last = slope(errors), slope(dict(list(errors.items())[-2:]))
    numbers = (overall.value, overall.se, last.value, last.se)
    return [*(f"{number:.2f}" for number in numbers), slope_verdict(last)]


def slope_verdict(last: Measure) -> str:
    """An error that levels off falls at first, so only the two largest sizes decide."""
    if abs(last.value - _SLOWEST_SLOPE) <= STANDARD_ERRORS * last.se:
        return "undecided"
    return "converges" if last.value < _SLOWEST_SLOPE else "levels off"
