"""Seeded studies with nothing amiss. `python -m spec_tests.clean_studies N` counts their notes."""

import random
import sys
from collections import Counter
from functools import partial

import refguide
from refguide import Options


def predictors(rng, n):
    return {
        "arm": [("drug", "placebo")[case % 2] for case in range(n)],
        "age": [rng.gauss(50, 10) for _ in range(n)],
        "site": [f"site {case // 2 % 3}" for case in range(n)],
        "dose": [rng.uniform(0, 1) for _ in range(n)],
    }


def normal(rng, mean):
    return rng.gauss(mean, 1)


def yes_or_no(rng, mean):
    return int(rng.gauss(mean, 1) > 1)


def five_points(rng, mean):
    return min(5, max(1, round(rng.gauss(3.5 + mean, 1))))


def means(seed, options, n, d, effect=1, draw=normal, missing=0.0):
    rng = random.Random(seed)
    data = predictors(rng, n)
    names = [f"y{k}" for k in range(d)]
    for name in names:
        values = [draw(rng, effect * (arm == "drug")) for arm in data["arm"]]
        data[name] = [None if rng.random() < missing else value for value in values]
    return refguide.fit(data, names, options=options)


def curves(seed, options, n, visits, effect=1, subjects_sd=1, missing=0.0, bend=0, jitter=0):
    rng = random.Random(seed)
    fixed, rows = predictors(rng, n), []
    for case in range(n):
        x, own = {name: values[case] for name, values in fixed.items()}, rng.gauss(0, subjects_sd)
        for visit in range(visits):
            time = visit / (visits - 1)
            mean = own + effect * time * (x["arm"] == "drug") + bend * (time - 0.5) ** 2
            if not visit or rng.random() >= missing:
                when = time + rng.uniform(-jitter, jitter)
                rows.append({"id": case, "time": when, "y": rng.gauss(mean, 1)} | x)
    return refguide.fit_longitudinal(rows, "id", "time", "y", options=options)


def alarms(model):
    """The notes, but for the count of rows that happen to have no response."""
    return [note for note in model.notes if not note.startswith("left out")]


SHAPES = {
    "40 cases, 2 responses": partial(means, n=40, d=2),
    "60 cases, 3 responses, no effect": partial(means, n=60, d=3, effect=0),
    "60 cases, 3 responses, large effect": partial(means, n=60, d=3, effect=5),
    "100 cases, 5 responses": partial(means, n=100, d=5),
    "100 cases, 3 responses of 0 or 1": partial(means, n=100, d=3, draw=yes_or_no),
    "100 cases, 3 responses of 1 to 5": partial(means, n=100, d=3, draw=five_points),
    "100 cases, 3 responses, 15% missing at random": partial(means, n=100, d=3, missing=0.15),
    "30 subjects, 4 visits": partial(curves, n=30, visits=4),
    "40 subjects, 3 visits, large subject effects": partial(curves, n=40, visits=3, subjects_sd=4),
    "60 subjects, 6 visits, large effect": partial(curves, n=60, visits=6, effect=10),
    "60 subjects, 8 uneven visits, bent": partial(curves, n=60, visits=8, bend=40, jitter=0.05),
    "80 subjects, 4 visits, 20% missed at random": partial(curves, n=80, visits=4, missing=0.2),
}

if __name__ == "__main__":
    for name, options in (("defaults", Options()), ("recommended", Options.recommended())):
        for shape, study in SHAPES.items():
            noted = [alarms(study(seed, options)) for seed in range(int(sys.argv[1]))]
            kinds = Counter(" ".join(note.split()[:3]) for notes in noted for note in notes)
            print(f"{shape}, {name}: {sum(map(bool, noted))} with a note", dict(kinds), flush=True)
