"""Run a step both in refguide and by its plain definition, and require the same result."""

from contextlib import contextmanager

from hypothesis import reject
from pytest import approx

import refguide
from refguide.algorithm.deciding import find_split
from refguide.algorithm.signs.curves import CurveModel
from refguide.algorithm.signs.means import MeanModel
from refguide.data.sample import Categorical, Numeric, Series
from refguide.tree.node import Estimate
from spec_tests.definitions import growing, pruning, signs, splits
from spec_tests.strategies import Panel


def close(expected):
    return None if expected is None else approx(expected, rel=1e-9, abs=1e-9)


def grown(columns, responses="y", **options):
    """An unpruned tree through the public API, which may have leaves of one case."""
    options = refguide.Options(**{"prune": False, "min_leaf": 1} | options)
    return refguide.fit(columns, responses, options=options)


def outline(model):
    """For each node id: the variable and its threshold or left categories, or a leaf's size."""
    return {node.id: _rule(node.split) if node.split else node.n for node in model.root.walk()}


def _rule(split):
    if split.threshold is None:
        return split.variable, split.left_categories
    return split.variable, round(split.threshold, 9)


def typed(name, values):
    return (Categorical if any(isinstance(v, str) for v in values) else Numeric)(name, values)


def root_fit(sample, options):
    """Steps 1 and 2 on all the cases, by refguide."""
    model, kind = (CurveModel, Series) if isinstance(sample, Panel) else (MeanModel, Numeric)
    responses = [kind(name, values) for name, values in sample.responses.items()]
    return model.of(responses, options).fit(range(len(sample)), Estimate())


def patterns_of(fit):
    return [fit.patterns.labels[position] for position in fit.patterns.of_case]


def root_search(sample, options, n_training=None):
    """The split on all of the sample's one or two predictors, by refguide."""
    xs = [typed(name, values) for name, values in sample.predictors.items()]
    return find_split(xs, root_fit(sample, options), options, n_training or len(sample))


def plain_model(sample, options):
    return (signs.Curves if isinstance(sample, Panel) else signs.Means)(sample.responses, options)


def plain_root(sample, options):
    """The columns and the fit of the root, as the plain definitions take them."""
    xs = {name: dict(enumerate(values)) for name, values in sample.predictors.items()}
    return xs, plain_model(sample, options).fit(range(len(sample)))


@contextmanager
def only_if_determined():
    try:
        yield
    except splits.UndeterminedError:
        reject()


def assert_same_rule(split, rule, predictors, cases):
    x = predictors[split.variable]
    assert (split.variable, split.others_left) == (rule.variable, rule.others_left)
    assert split.threshold == close(rule.threshold)
    assert {case for case in cases if split.goes_left(x[case])} == rule.left
    if split.left_categories:
        assert split.right_categories == {x[case] for case in cases if case not in rule.left}


def assert_search_is_brute_force(sample, options, n_training=None):
    with only_if_determined():
        plain = splits.find_split(*plain_root(sample, options), options, n_training or len(sample))
    search = root_search(sample, options, n_training)
    assert (search is None) == (plain is None)
    if search:
        assert search.procedure == plain.procedure
        assert_same_rule(search.split, plain.rule, sample.predictors, range(len(sample)))
        assert search.gain == close(plain.gain)
        assert search.candidates == 1 + len(plain.other_gains)
        assert search.runner_up_gain == close(max(plain.other_gains, default=None))
    return search


def assert_tree_is_plain(sample, options):
    cases = range(len(sample))
    plain = growing.grow(sample.predictors, plain_model(sample, options), options, cases)
    nodes = {node.id: node for node in sample.fit(options).grown.walk()}
    assert nodes.keys() == plain.keys()
    for id, node in nodes.items():
        estimates = plain[id].fit.estimates
        assert (node.n, node.impurity) == (len(plain[id].cases), close(plain[id].fit.cost))
        if isinstance(sample, Panel):
            for ours, theirs in zip(node.estimate.curves, estimates, strict=True):
                assert list(map(ours, range(-1, 17))) == close(list(map(theirs, range(-1, 17))))
        else:
            assert node.estimate.means == close(estimates)
        if node.split:
            assert_same_rule(node.split, plain[id].rule, sample.predictors, plain[id].cases)


def assert_cross_validation_is_plain(sample, options, fold_of_case):
    model = sample.fit(options)
    plain = plain_model(sample, options)
    table = pruning.cross_validate(sample.predictors, plain, options, fold_of_case)
    sizes, errors, standard_errors = zip(*table, strict=True)
    assert tuple(step.leaves for step in model.pruning) == sizes
    assert [step.cv_error for step in model.pruning] == close(errors)
    # Squared, because a root magnifies the rounding in a variance near 0.
    assert [step.cv_se**2 for step in model.pruning] == close([se**2 for se in standard_errors])
    assert len(model.leaves()) == pruning.chosen_size(table, options.se_rule)
