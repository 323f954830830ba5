"""Inputs that several kinds of case are built from.

Most procedures agree on most data. So where a design takes a seed, a case uses one on which the
mistakes that name the case in `mistakes/` give another answer.
"""

from spec_tests.oracle.cases.writing import Noise, categorical, numeric, points


def named(numbers, name="g"):
    """Categories that sort as their numbers do."""
    return categorical([None if k is None else f"{k:02}" for k in numbers], name)


def in_binary(numbers, d):
    return [f"{k:0{d}b}".replace("0", "-").replace("1", "+") for k in numbers]


def as_responses(patterns):
    """Responses of 0 and 1 that have these patterns, if each sign takes both values."""
    return [[int(sign == "+") for sign in signs] for signs in zip(*patterns, strict=True)]


def as_series(patterns, intervals):
    """Likewise for curves, with one visit in each interval."""
    return [
        [points(range(intervals), [int(s == "+") for s in z[k : k + intervals]]) for z in patterns]
        for k in range(0, len(patterns[0]), intervals)
    ]


def classes(noise, n, j, d=None):
    """Responses with exactly j patterns."""
    return as_responses(in_binary(noise.codes(n, j)[::-1], d or (j - 1).bit_length()))


def classed(seed, k, j, n, d=None, missing=False):
    """k categories, of which the last may be the missing one, and j patterns."""
    noise = Noise(seed)
    codes = [None if missing and code == k - 1 else code for code in noise.codes(n, k)]
    return {"predictor": named(codes), "responses": classes(noise, n, j, d)}


def tabled(rows):
    """From a text with a word for each category, and in it a digit that counts each pattern."""
    table = rows.split()
    cells = [
        (i, j) for i, row in enumerate(table) for j, n in enumerate(row) for _ in range(int(n))
    ]
    codes, labels = zip(*cells, strict=True)
    d = (len(table[0]) - 1).bit_length()
    return {"predictor": named(codes), "responses": as_responses(in_binary(labels, d))}


def columns(noise, n, kinds, gaps=0, most=10, decimals=1):
    """`kinds` has 0 for a numeric predictor, and else the number of categories."""
    return [
        named(noise.with_gaps(noise.codes(n, k), gaps), name)
        if k
        else numeric(noise.with_gaps(noise.numbers(n, most, decimals), gaps), name)
        for k, name in zip(kinds, "uvwxyz", strict=False)
    ]


def classed_pair(seed, n, kinds, j, gaps=0, n_training=None):
    noise = Noise(seed)
    return {
        "predictors": columns(noise, n, kinds, gaps),
        "responses": classes(noise, n, j),
        "n_training": n_training or n,
    }


def noise_only(seed, n, kinds, d, gaps=0, most=10):
    """Without any effect the tests are close, so a slight change selects another variable."""
    noise = Noise(seed)
    return {
        "predictors": columns(noise, n, kinds, gaps, most, decimals=0),
        "responses": [noise.with_gaps(noise.numbers(n, 20, 0), gaps) for _ in range(d)],
    }


def visits_of(noise, levels, times, spread=4, dropout=0):
    """Each subject keeps the first of the times, and each other with chance 1 - `dropout`."""
    schedules = [[times[0], *(t for t in times[1:] if noise.share() >= dropout)] for _ in levels]
    return [
        points(its, noise.around([level] * len(its), spread))
        for level, its in zip(levels, schedules, strict=True)
    ]


def noise_curves(seed, n, kinds, series=1, times=(0, 1, 2, 3), dropout=0.2):
    noise = Noise(seed)
    return {
        "predictors": columns(noise, n, kinds, decimals=0),
        "series": [
            visits_of(noise, noise.numbers(n, 3), times, dropout=dropout) for _ in range(series)
        ],
    }


def interacting(seed, n, kinds, d=1, flipped=0.1):
    """The responses follow the product of the first two predictors, but for a few cases."""
    noise = Noise(seed)
    predictors = columns(noise, n, kinds)
    first, second = (
        [value > 5 if x["type"] == "numeric" else int(value) % 2 for value in x["values"]]
        for x in predictors[:2]
    )
    levels = [4 * (u ^ v ^ (noise.share() < flipped)) for u, v in zip(first, second, strict=True)]
    return {"predictors": predictors, "responses": [noise.around(levels) for _ in range(d)]}


def below_the_root(given, more, response=100, number=5, category="00"):
    """`more` equal cases follow, which the root sets aside by the new predictor "block"."""
    n = len(given["responses"][0])
    predictors = [
        x | {"values": x["values"] + [number if x["type"] == "numeric" else category] * more}
        for x in given["predictors"]
    ]
    return {
        "predictors": [categorical("a" * n + "b" * more, "block"), *predictors],
        "responses": [y + [response] * more for y in given["responses"]],
    }


def chain(n, values):
    """Values that make each node cut off a single case."""
    return {"predictors": [numeric(range(n))], "responses": [list(map(values, range(n)))]}
