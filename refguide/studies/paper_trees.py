"""The trees of Figures 3, 4, 7, 8, 10, 11 and 12, as the paper's text describes them."""

from refguide.options import Options
from refguide.studies.baseline import BASELINE_OPTIONS
from refguide.studies.datasets import CONCRETE_RESPONSES, shipped, study_data
from refguide.studies.tree_claims import (
    Analysis,
    PaperTree,
    exactly,
    extreme_leaf,
    has_leaf,
    starts_with,
)

_INFORMANTS = ("parent", "teacher")


def figure_3() -> list[PaperTree]:
    data = shipped("concrete")
    predictors = [name for name in data if name not in CONCRETE_RESPONSES]
    extremes = {
        "Slump": (-1, ["Slag > 137"]),
        "Flow": (-1, ["Water <= 182", "Slag > 66"]),
        "Strength": (1, ["Cement > 317", "FlyAsh > 115"]),
    }
    trees = []
    for response, (sign, path) in extremes.items():
        words = f"{'greatest' if sign > 0 else 'least'} at {', '.join(path)}"
        analysis = Analysis(data, [response], predictors=predictors)
        trees.append(PaperTree(f"{response} alone", analysis, {words: extreme_leaf(sign, *path)}))
    return trees


def figure_4() -> list[PaperTree]:
    data = shipped("concrete")
    splits = {1: "Water <= 182", 2: "CoarseAggr <= 960", 3: "Cement <= 180", 7: "FlyAsh <= 117"}
    claims = {"Water 182, CoarseAggr 960, Cement 180, FlyAsh 117": exactly(splits)}
    return [
        PaperTree(
            "GUIDE, normalize, bonferroni=predictors",
            Analysis(data, CONCRETE_RESPONSES, Options(normalize=True, bonferroni="predictors")),
            claims,
        ),
        PaperTree(
            "GUIDE, normalize", Analysis(data, CONCRETE_RESPONSES, Options(normalize=True)), claims
        ),
        PaperTree(
            "Baseline",
            Analysis(data, CONCRETE_RESPONSES, BASELINE_OPTIONS, baseline=True),
            {"Water 182, then Slag twice": starts_with({1: "Water <= 182", 2: "Slag", 3: "Slag"})},
        ),
    ]


def figure_7() -> list[PaperTree]:
    data = study_data("ccs")
    orders = {-1: ("health", "single_parent"), 1: ("single_parent", "health")}
    return [
        PaperTree(
            f"GUIDE, missing_response_sign={sign}",
            Analysis(data, _INFORMANTS, Options(missing_response_sign=sign)),
            {f"{first}, then {second} twice": exactly({1: first, 2: second, 3: second})},
        )
        for sign, (first, second) in orders.items()
    ]


def figure_8() -> list[PaperTree]:
    analysis = Analysis(study_data("ccs"), _INFORMANTS, BASELINE_OPTIONS, baseline=True)
    claims = {"one split, on single_parent": exactly({1: "single_parent"})}
    return [PaperTree("Baseline", analysis, claims)]


def figure_10() -> list[PaperTree]:
    analysis = Analysis(shipped("wages"), ["wage"], Options(min_leaf=44), time="exper")
    whites = has_leaf("race = white", "hgc <= 9")
    claims = {
        "five leaves; Whites split on hgc <= 9": lambda root: (
            len(root.leaves()) == 5 and whites(root)
        ),
        "first split on race": starts_with({1: "race"}),
    }
    return [PaperTree("GUIDE, min_leaf=44", analysis, claims)]


def _mothers_and_children(*series: str) -> Analysis:
    data = study_data("mscm")
    predictors = [name for name in data if name not in ("id", "day", "stress", "illness")]
    return Analysis(data, series, Options(intervals=4), predictors, time="day")


def figure_11() -> list[PaperTree]:
    stress, illness = _mothers_and_children("stress"), _mothers_and_children("illness")
    return [
        PaperTree("Stress, intervals=4", stress, {"only chlth <= 4": exactly({1: "chlth <= 4"})}),
        PaperTree("Illness, intervals=4", illness, {"no split": exactly({})}),
    ]


def figure_12() -> list[PaperTree]:
    claims = {"mhlth <= 3, then housize": starts_with({1: "mhlth <= 3", 2: "housize"})}
    analysis = _mothers_and_children("stress", "illness")
    return [PaperTree("Stress and illness, intervals=4", analysis, claims)]
