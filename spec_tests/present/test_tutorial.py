"""Work out the tutorial's numbers as its reader would, without refguide, and find them there."""

import csv
import hashlib
import math
from collections import Counter
from itertools import pairwise
from statistics import mean, pstdev, stdev

from scipy.stats import chi2

from spec_tests.conftest import FIXTURES
from spec_tests.present.samples import prose

PAGE = prose((FIXTURES.parent / "docs" / "tutorial.md").read_text(encoding="utf-8"))
RESPONSES = ("height", "fruit")
PLANTS = [
    {name: value if name == "soil" else int(value) for name, value in row.items()}
    for row in csv.DictReader((FIXTURES / "tutorial.csv").read_text().splitlines())
]
NODE_2, NODE_3 = PLANTS[:8], PLANTS[8:]
ORDER = sorted(range(16), key=lambda k: hashlib.sha256(f"0:{k}".encode()).digest())
FOLDS = [ORDER.index(k) % 4 for k in range(16)]


def column(plants, name):
    return [plant[name] for plant in plants]


def signs(plants):
    means = {name: mean(column(plants, name)) for name in RESPONSES}
    return ["".join("-+"[plant[name] > means[name]] for name in RESPONSES) for plant in plants]


def water_cuts(plants):
    water = column(plants, "water")
    return [mean(water) + side * stdev(water) * math.sqrt(3) / 3 for side in (-1, 1)]


def water_groups(plants):
    return [sum(plant["water"] > cut for cut in water_cuts(plants)) for plant in plants]


def chi_squared(groups, plants):
    rows, columns = Counter(groups), Counter(signs(plants))
    cells = Counter(zip(groups, signs(plants), strict=True))
    expected = {(r, c): rows[r] * columns[c] / len(plants) for r in rows for c in columns}
    x = sum((cells[cell] - e) ** 2 / e for cell, e in expected.items())
    df = (len(rows) - 1) * (len(columns) - 1)
    return x, df, chi2.sf(x, df)


def loss(plant, leaf):
    return sum((plant[name] - mean(column(leaf, name))) ** 2 for name in RESPONSES)


def error(*leaves):
    return sum(loss(plant, leaf) for leaf in leaves for plant in leaf)


def sides(plants, cut):
    return [p for p in plants if p["water"] <= cut], [p for p in plants if p["water"] > cut]


def errors_by_threshold(plants):
    cuts = map(mean, pairwise(sorted(set(column(plants, "water")))))
    return {c: error(*sides(plants, c)) for c in cuts if min(map(len, sides(plants, c))) >= 4}


def row(*cells):
    return "| " + " | ".join(map(str, cells)) + " |"


def test_the_data_with_signs_and_folds():
    for k, (plant, pattern) in enumerate(zip(PLANTS, signs(PLANTS), strict=True)):
        assert row(k + 1, *plant.values(), f"`{pattern}`", FOLDS[k]) in PAGE
    assert (
        "{}/16 = 15 for height and {}/16 = 7".format(*(sum(column(PLANTS, y)) for y in RESPONSES))
        in PAGE
    )


def test_the_tables_and_tests_at_the_root():
    assert f"s = {stdev(column(PLANTS, 'water')):.3f}." in PAGE
    assert "are {:.3f} and {:.3f}.".format(*water_cuts(PLANTS)) in PAGE
    water = [("water 1 to 3", "water 4 to 5", "water 6 to 8")[g] for g in water_groups(PLANTS)]
    for name, groups in (("Water", water), ("Soil", column(PLANTS, "soil"))):
        cells = Counter(zip(groups, signs(PLANTS), strict=True))
        for group in groups:
            assert row(group, *(cells[group, pattern] for pattern in ("--", "+-", "++"))) in PAGE
        x, df, _ = chi_squared(groups, PLANTS)
        assert df == 4
        assert f"{name} has x = {x:.3f} and p = {(1 + x / 2) * math.exp(-x / 2):.3g}." in PAGE


def test_the_split_of_the_root():
    errors = errors_by_threshold(PLANTS)
    assert row("threshold", *errors) in PAGE
    assert row("squared error of the two children", *(f"{e:.1f}" for e in errors.values())) in PAGE
    assert f"over both responses, is {error(PLANTS):g}." in PAGE
    assert f"error {error(NODE_2):g}. Node 3 gets the others, with {error(NODE_3):g}." in PAGE


def test_node_3():
    x, df, p = chi_squared(column(NODE_3, "soil"), NODE_3)
    assert (
        f"x = {x:.3f} on {df} degrees of freedom, where p = exp(\N{MINUS SIGN}x/2) = {p:.3g}"
        in PAGE
    )
    assert chi_squared(water_groups(NODE_3), NODE_3)[0] == 0


def test_node_2():
    for name, groups in (("Soil", column(NODE_2, "soil")), ("Water", water_groups(NODE_2))):
        x, df, p = chi_squared(groups, NODE_2)
        assert df == 6
        assert f"{name} has x = {x:.3f} and p = {p:.3f}." in PAGE
    x, df, p = chi_squared([(plant["water"] > 2.5, plant["soil"]) for plant in NODE_2], NODE_2)
    assert (
        f"x = {x:.3f} on {df} degrees of freedom, and a table of chi-squared gives p = {p:.3f}"
        in PAGE
    )


def test_pruning():
    below_3 = error(*([p for p in NODE_3 if (p["soil"] == "loam") == loam] for loam in (0, 1)))
    grown, two = error(NODE_2) + below_3, error(NODE_2, NODE_3)
    assert f"(32 + 4 + 4)/16 = {grown / 16:g}." in PAGE
    assert f"{below_3:g})/16 = {(error(NODE_3) - below_3) / 16:g}," in PAGE
    assert f"{grown:g})/16/2 = {(error(PLANTS) - grown) / 32:g}." in PAGE
    assert f"{two:g})/16 = {(error(PLANTS) - two) / 16:g}." in PAGE


def test_cross_validation():
    with_split, without = [], []
    for fold in range(4):
        kept = [plant for plant, its in zip(PLANTS, FOLDS, strict=True) if its != fold]
        out = [plant for plant in PLANTS if plant not in kept]
        assert chi_squared(water_groups(kept), kept)[2] < chi_squared(column(kept, "soil"), kept)[2]
        cut, least = min(errors_by_threshold(kept).items(), key=lambda item: item[1])
        split = [loss(plant, sides(kept, cut)[plant["water"] > cut]) for plant in out]
        unsplit = [loss(plant, kept) for plant in out]
        figures = ((error(kept) - least) / 12, sum(split), sum(unsplit))
        assert row(fold, cut, *(f"{figure:.2f}" for figure in figures)) in PAGE
        with_split += split
        without += unsplit
    for losses in (with_split, without):
        assert f"{sum(losses):.2f}/16 = {mean(losses):.3f}" in PAGE
        assert f"{mean(losses):.3f} {pstdev(losses) / 4:.5g}" in PAGE
    assert f"34) = {math.sqrt(6.5 * 34):.2f} for two" in PAGE
