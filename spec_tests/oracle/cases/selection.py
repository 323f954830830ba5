"""Steps 3 to 7: the choice of a variable."""

from math import log

from spec_tests.oracle.cases.writing import (
    BRUTE_FORCE,
    CONCRETE,
    CONCRETE_RESPONSES,
    WATER,
    Noise,
    Step,
    categorical,
    either,
    numeric,
    printed,
)
from spec_tests.oracle.plain import Plain

select = Step("select", "Algorithm 3.1, steps 3 to 7")


def among(patterns, *predictors):
    return {"predictors": list(predictors), "patterns": list(patterns)}


def decided(step, *variables):
    return {"step": step, "variables": list(variables)}


def agreeing(k, n, name="g"):
    """Against `halves(n)`, the table [[k, n - k], [n - k, k]], whose statistic is 2(2k - n)^2/n."""
    return categorical("a" * k + "b" * (n - k) + "a" * (n - k) + "b" * k, name)


def halves(n, d):
    return ["-" * d] * n + ["+" * d] * n


def checkerboard(k, n, d):
    """No main effect, and an interaction whose statistic is 4(2k - n)^2/n on 3 df."""
    cells = [(u, v, (u != v) == (i < k)) for u in (0, 1) for v in (0, 1) for i in range(n)]
    us, vs, high = zip(*cells, strict=True)
    return among([("+" if h else "-") * d for h in high], numeric(us, "u"), numeric(vs, "v"))


def with_more(given, *predictors):
    return given | {"predictors": [*given["predictors"], *predictors]}


def flat(name, n=40):
    """A predictor that is unrelated to `halves`."""
    return categorical("ab" * (n // 2), name)


WEAK = agreeing(14, 20)  # statistic 6.4, p = 0.0114: between 0.05/5 and 0.05/4
FAINT = agreeing(13, 20)  # statistic 3.6, p = 0.058
XOR = checkerboard(5, 5, 2)
noise = Noise(7)
NOISE = among(
    noise.letters(30, 4),
    numeric(noise.numbers(30)),
    categorical(noise.letters(30, 3)),
    numeric(noise.numbers(30), "z"),
)
NOISE["patterns"] = [{"a": "--", "b": "-+", "c": "+-", "d": "++"}[c] for c in NOISE["patterns"]]
CONCRETE_ROOT = among(Plain({}).op_signs(CONCRETE_RESPONSES)["patterns"], *CONCRETE)
PRINTED_TESTS = [{"log_p": log(8e-5)} if x is WATER else {} for x in CONCRETE]
TWINS = among(halves(5, 2), agreeing(5, 5, "z"), agreeing(5, 5, "a"))

select.paper(
    "concrete-root",
    "any variable but Water, with p = 8e-5",
    CONCRETE_ROOT,
    printed({"main_effects": PRINTED_TESTS} | decided(4, "Water"), 0.061),
    at="section 3",
)
select.paper(
    "main-effect",
    "interaction tests after step 4 has decided",
    among(halves(20, 2), flat("f"), WEAK),
    {"main_effects": [{"statistic": 0, "df": 1}, {"statistic": 6.4, "df": 1}], "interactions": []}
    | decided(4, "g"),
)
select.paper(
    "p-not-statistic",
    "a ranking by the statistic, which favours many categories",
    among(halves(10, 2), categorical("aabbccddefefgghhiijj", "many"), agreeing(9, 10)),
    {"main_effects": [{"statistic": 16, "df": 9}, {"statistic": 12.8, "df": 1}]} | decided(4, "g"),
)
select.paper(
    "only-missingness-matters",
    "cases without the predictor that are dropped",
    among(halves(6, 2), flat("f", 12), numeric([None] * 6 + [1, 2, 3, 4, 5, 6])),
    {"main_effects": [{}, {"statistic": 12, "df": 3}]} | decided(4, "x"),
    at="section 5",
)
select.paper(
    "patterns-that-occur",
    "degrees of freedom for all 2^d patterns",
    among(halves(5, 3), agreeing(5, 5)),
    {"main_effects": [{"statistic": 10, "df": 1}]} | decided(4, "g"),
    "empty-cells",
)
select.paper(
    "interaction",
    "no search for pairs, or a pair's rows added in place of crossed",
    XOR,
    {"interactions": [{"variables": ["u", "v"], "statistic": 20, "df": 3}]} | decided(6, "u", "v"),
)
select.paper(
    "mixed-interaction",
    "categories that are cut at a mean",
    among("-+" * 3 * 2 + "+-" * 3, numeric([0, 1] * 9), categorical("aaaaaabbbbbbcccccc")),
    {"interactions": [{"statistic": 18, "df": 5}]} | decided(6, "x", "g"),
    "bonferroni",
)
select.paper(
    "nothing-significant",
    "a node that stops, or takes the best pair, at step 7",
    NOISE,
    BRUTE_FORCE,
)
select.paper(
    "one-predictor",
    "a search for pairs among one predictor",
    among(halves(20, 2), FAINT),
    {"interactions": []} | decided(7, "g"),
)
select.paper(
    "twins-either", "a failure on equal p-values", TWINS, either(decided(4, "z"), decided(4, "a"))
)
select.choice(
    "twins-earlier-wins",
    "the later column, or the first name, on a tie",
    TWINS,
    decided(4, "z"),
    "ties",
)
select.choice(
    "level-over-four-responses",
    "a level below 0.05/d",
    among(halves(20, 4), WEAK, *map(flat, "pqrs")),
    decided(4, "g"),
    "bonferroni",
)
select.choice(
    "level-over-five-responses",
    "a level of 0.05, or 0.05/K",
    among(halves(20, 5), WEAK),
    decided(7, "g"),
    "bonferroni",
)
select.choice(
    "level-over-five-predictors",
    "0.05/d where K is asked for",
    among(halves(20, 2), WEAK, *map(flat, "pqrs")),
    decided(7, "g"),
    "bonferroni",
    bonferroni="predictors",
)
select.choice(
    "one-response-uses-predictors",
    "0.05/1, and then a division by 0",
    among(halves(20, 1), WEAK, *map(flat, "pqrs")),
    decided(7, "g"),
    "bonferroni",
)
select.choice(
    "constants-do-not-count",
    "constant predictors in K, or among the tests",
    among(
        halves(20, 1), numeric([3] * 40, "c"), numeric([None] * 40, "m"), WEAK, *map(flat, "pqr")
    ),
    {"main_effects": [{"variables": [name]} for name in "gpqr"]} | decided(4, "g"),
    "constant-predictors bonferroni",
)
select.choice(
    "value-or-missing-varies",
    "a predictor that is 5 or missing being taken for constant",
    among(halves(5, 2), flat("f", 10), numeric([5] * 5 + [None] * 5)),
    decided(4, "x"),
    "constant-predictors",
)
# The statistic is 14.4 and p = 0.0024, between 0.05/(6 x 5) and 0.05/(5 x 4).
select.choice(
    "pair-level-met",
    "a pair level of 0.05/d^2",
    checkerboard(8, 10, 5),
    decided(6, "u", "v"),
    "bonferroni",
)
select.choice(
    "pair-level-missed",
    "a pair level of 0.05/d, or one over d(d-1)/2",
    checkerboard(8, 10, 6),
    either(decided(7, "u"), decided(7, "v")),
    "bonferroni",
)
select.choice(
    "pair-level-over-predictors",
    "d(d-1) where K(K-1) is asked for",
    checkerboard(8, 10, 6),
    decided(6, "u", "v"),
    "bonferroni",
    bonferroni="predictors",
)
select.choice(
    "missing-in-a-pair",
    "cases that are dropped from a pair's table",
    with_more(XOR, numeric([None, 1, 2, 3] * 5, "w")),
    BRUTE_FORCE,
    "missing-in-pairs",
)
select.choice(
    "interactions-off",
    "step 5 running though it is turned off",
    XOR,
    either({"interactions": []} | decided(7, "u"), {"interactions": []} | decided(7, "v")),
    interactions=False,
)
select.choice(
    "both-p-underflow",
    "p-values that tie at 0",
    among(
        [f"{i % 4:02b}".replace("0", "-").replace("1", "+") for i in range(540)],
        categorical("bbcd" + "abcd" * 134, "near"),
        categorical("abcd" * 135, "exact"),
    ),
    decided(4, "exact"),
    "log-p",
)
select.choice(
    "moments",
    "Pearson's p-value where the moments are asked for",
    NOISE,
    BRUTE_FORCE,
    "p-value",
    p_value="moments",
)
select.invalid("all-constant", "a choice among nothing", among("-+", numeric([1, 1])))
select.invalid("uneven-patterns", "patterns of two lengths", among(["-", "++"], numeric([1, 2])))
select.invalid(
    "repeated-name", "two predictors of one name", among("-+", numeric([1, 2]), numeric([2, 1]))
)
