"""The operations on one node. Each unpacks its input, calls the real step and packs the result."""

from collections.abc import Sequence

from refguide.algorithm.deciding import find_split
from refguide.algorithm.grouping import Groups, interaction_groups, main_effect_groups
from refguide.algorithm.selection import select_variable, varying
from refguide.algorithm.signs.curves import CurveModel
from refguide.algorithm.signs.means import MeanModel
from refguide.algorithm.signs.node_model import NodeFit
from refguide.data.sample import Predictor
from refguide.errors import RefguideError
from refguide.modelling import grower_for
from refguide.options import Options
from refguide.oracle import shapes
from refguide.oracle.schema import MAX_INTERVALS, MAX_RESPONSES, Json
from refguide.stats.chi_squared import log_survival
from refguide.stats.contingency import TableTest, independence_test
from refguide.stats.kernel import kernel_smooth
from refguide.stats.lowess import lowess as lowess_smooth
from refguide.tree.evidence import PredictorTest
from refguide.tree.node import Estimate


def tail(given: Json, options: Options) -> Json:
    return {"log_p": log_survival(given["statistic"], given["df"])}


def table_test(given: Json, options: Options) -> Json:
    shapes.common_length(given["table"], "the rows of the table")
    return _test(independence_test(given["table"], options.p_value))


def _test(test: TableTest) -> Json:
    return {"statistic": test.statistic, "df": test.df, "log_p": test.log_p}


def signs(given: Json, options: Options) -> Json:
    sample = shapes.read_sample(given)
    fit = MeanModel.of(sample.responses, options).fit(range(len(sample.rows)), Estimate())
    return {"means": list(fit.estimate.means), **_signs(fit, options)}


def curve_signs(given: Json, options: Options) -> Json:
    sample = shapes.read_sample(given)
    model = CurveModel.of(sample.series, options)
    fit = model.fit(range(len(sample.rows)), Estimate())
    return {"edges": [list(settings.edges) for settings in model.settings], **_signs(fit, options)}


def _signs(fit: NodeFit, options: Options) -> Json:
    return {"patterns": written_patterns(fit, options), "impurity": fit.impurity}


def written_patterns(fit: NodeFit, options: Options) -> list[str]:
    return fit.patterns


def lowess(given: Json, options: Options) -> Json:
    curve = lowess_smooth(*_points(given), given["span"], given["iterations"])
    return {"fitted": list(map(curve, given["at"]))}


def kernel(given: Json, options: Options) -> Json:
    curve = kernel_smooth(*_points(given), given["bandwidth"])
    return {"fitted": list(map(curve, given["at"]))}


def _points(given: Json) -> tuple[list[float], list[float]]:
    shapes.check_points(shapes.read_points(given["points"]), "points")
    return given["points"]["times"], given["points"]["values"]


def groups(given: Json, options: Options) -> Json:
    (x,) = _all_varying(shapes.read_predictors(given))
    return _groups(main_effect_groups(x, given["d"]))


def pair_groups(given: Json, options: Options) -> Json:
    (x,) = _all_varying(shapes.read_predictors(given))
    return _groups(interaction_groups(x))


def _groups(found: Groups) -> Json:
    return {"cuts": list(found.grouping.cuts), "groups": list(found.of_case)}


def _all_varying(predictors: Sequence[Predictor]) -> Sequence[Predictor]:
    """The grower hands no constant predictor to a step (reading `constant-predictors`)."""
    if len(varying(predictors)) < len(predictors):
        raise RefguideError("a predictor is constant, and so takes no part in this step")
    return predictors


def select(given: Json, options: Options) -> Json:
    predictors, patterns = shapes.read_predictors(given), given["patterns"]
    shapes.common_length([patterns, *(x.values for x in predictors)], "the lists of cases")
    if shapes.common_length(patterns, "the patterns") > MAX_RESPONSES * MAX_INTERVALS:
        raise RefguideError(f"a pattern may have at most {MAX_RESPONSES * MAX_INTERVALS} signs")
    if not (predictors := varying(predictors)):
        raise RefguideError("every predictor is constant, so there is none to select")
    fit = NodeFit(Estimate(), list(map("".join, zip(*patterns, strict=True))), [], 0.0)
    found = select_variable(predictors, fit, options)

    def tests(listed: Sequence[PredictorTest]) -> Json:
        return [{"variables": list(test.variables), **_test(test)} for test in listed]

    return {
        "main_effects": tests(found.main_effects),
        "interactions": tests(found.interactions),
        "step": found.step,
        "variables": list(found.variables),
    }


def numeric_split(given: Json, options: Options) -> Json:
    if given["predictor"]["type"] != "numeric":
        raise RefguideError("numeric_split needs a numeric predictor")
    return _search(given, options)


def categorical_split(given: Json, options: Options) -> Json:
    if given["predictor"]["type"] != "categorical":
        raise RefguideError("categorical_split needs a categorical predictor")
    return _search(given, options)


def pair_split(given: Json, options: Options) -> Json:
    if given["n_training"] < len(given["predictors"][0]["values"]):
        raise RefguideError("n_training must be at least the number of cases in the node")
    return _search(given, options)


def _search(given: Json, options: Options) -> Json:
    sample = shapes.read_sample(given)
    grower, cases = grower_for(sample, options), range(len(sample.rows))
    fit = grower.model.fit(cases, Estimate())
    n_training = given.get("n_training", len(cases))
    search = find_split(_all_varying(sample.predictors), fit, options, n_training)
    if search is None:
        return {"split": None}
    return {
        "split": shapes.written_split(search.split),
        "sizes": list(map(len, grower.partition(cases, search.split))),
        "gain": search.gain,
    }
