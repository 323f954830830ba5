"""Growing, pruning by trying every link, and cross-validation with plain loops."""

import hashlib
import math
from itertools import chain, pairwise
from statistics import pstdev

from spec_tests.oracle.plain.signs import pooled, present
from spec_tests.oracle.plain.splits import Splits


def nodes_of(tree):
    return [tree, *nodes_of(tree["left"]), *nodes_of(tree["right"])] if "left" in tree else [tree]


def leaves_of(tree):
    return [node for node in nodes_of(tree) if "left" not in node]


def without_links(tree, links):
    if "left" not in tree or any(tree is link for link in links):
        return {name: tree[name] for name in tree if name not in ("left", "right")} | {
            "split": None
        }
    return tree | {side: without_links(tree[side], links) for side in ("left", "right")}


class Trees(Splits):
    link_tie = error_tie = 1e-10

    def routed_left(self, split, value):
        return self.goes_left(split, value)

    def leaf_of(self, node, predictors, case):
        while split := node["split"]:
            x = next(x for x in predictors if x["name"] == split["variable"])
            node = node["left" if self.routed_left(split, x["values"][case]) else "right"]
        return node

    def op_predict(self, tree, predictors, times=None):
        leaves = [self.leaf_of(tree, predictors, i) for i in range(len(predictors[0]["values"]))]
        if times is None:
            return {"predictions": [leaf["means"] for leaf in leaves]}
        pairs = zip(leaves, times, strict=True)
        return {"predictions": [[self.curve_at(c, t) for c in leaf["curves"]] for leaf, t in pairs]}

    def observations(self, case):
        values = [y[case] for y in self.responses if y[case] is not None]
        return values + [value for one in self.series for value in one[case]["values"]]

    def is_kept(self, case):
        return bool(self.observations(case))

    def load_sample(self, predictors, targets):
        self.predictors, self.columns = predictors, {x["name"]: x["values"] for x in predictors}
        return list(filter(self.is_kept, self.load(**targets)))

    def stops(self, cases, fit, depth):
        return len(cases) < 2 * self.min_leaf or fit.impurity == 0 or depth >= self.max_depth

    def choices(self, selection):
        yield selection["variables"]
        tests = list(selection["main_effects"]) if self.try_next_predictor else []
        while tests:
            tests.remove(best := self.most_significant(tests))
            yield best["variables"]

    def decide(self, cases, fit, n_training):
        in_node = [x | {"values": [x["values"][case] for case in cases]} for x in self.predictors]
        if not any(self.varies(x["values"]) for x in in_node):
            return None
        for names in self.choices(self.op_select(in_node, [*fit.patterns.values()])):
            xs = [x for x in self.predictors if x["name"] in names]
            if split := self.search(xs, cases, fit, n_training)["split"]:
                return split
        return None

    def reported(self, estimate):
        if self.responses:
            return {"means": estimate}
        times = [sorted(set(pooled(one, "times"))) for one in self.series]
        pairs = zip(estimate, times, strict=True)
        return {"curves": [{"times": ts, "values": self.curve_along(c, ts)} for c, ts in pairs]}

    def grow(self, cases, n_training, parent=None, depth=0):
        fit = self.node_fit(cases, parent)
        split = None if self.stops(cases, fit, depth) else self.decide(cases, fit, n_training)
        node = {"n": len(cases), **self.reported(fit.estimate), "impurity": fit.impurity}
        node["split"] = split
        if split:
            for side, child in zip(("left", "right"), self.children(split, cases), strict=True):
                node[side] = self.grow(child, n_training, fit.estimate, depth + 1)
        return node

    def op_grow(self, predictors, **targets):
        cases = self.load_sample(predictors, targets)
        return {"tree": self.grow(cases, len(cases))}

    def strength(self, node):
        leaves = leaves_of(node)
        return (node["impurity"] - sum(leaf["impurity"] for leaf in leaves)) / (len(leaves) - 1)

    def pruned(self, tree, price):
        while links := [node for node in nodes_of(tree) if "left" in node]:
            weakest = min(links, key=self.strength)
            if self.strength(weakest) > price + self.link_tie * weakest["impurity"]:
                break
            tree = without_links(tree, [weakest])
        return tree

    def subtrees(self, tree):
        """Each member of the pruning sequence, with the price per leaf at which it starts."""
        members = [(0, self.pruned(tree, 0))]
        while "left" in (tree := members[-1][1]):
            price = min(self.strength(node) for node in nodes_of(tree) if "left" in node)
            members.append((price, self.pruned(tree, price)))
        return members

    def between(self, low, high):
        return math.sqrt(low * high)

    def op_prune(self, tree, n):
        sequence = [
            {
                "alpha": price / n,
                "leaves": len(leaves_of(member)),
                "cost": sum(leaf["impurity"] for leaf in leaves_of(member)) / n,
                "cv_alpha": None,
            }
            for price, member in self.subtrees(tree)
        ]
        for step, following in pairwise(sequence):
            step["cv_alpha"] = self.between(step["alpha"], following["alpha"])
        return {"sequence": sequence}

    def digest(self, case):
        return hashlib.sha256(f"{self.seed}:{case}".encode()).hexdigest()

    def shuffled(self, n):
        return sorted(range(n), key=self.digest)

    def op_folds(self, n):
        order = self.shuffled(n)
        return {"folds": [order.index(case) % self.folds for case in range(n)]}

    def op_choose(self, sequence):
        def last_within(bound):
            return max(k for k, error in enumerate(errors) if error <= bound * (1 + self.error_tie))

        errors = [step["cv_error"] for step in sequence]
        allowance = self.se_rule * sequence[last_within(min(errors))]["cv_se"]
        return {"position": last_within(min(errors) + allowance)}

    def loss(self, tree, case):
        leaf = self.leaf_of(tree, self.predictors, case)
        errors = [
            (k, y[case] - leaf["means"][k])
            for k, y in enumerate(self.responses)
            if y[case] is not None
        ]
        for k, one in enumerate(self.series):
            for time, value in zip(one[case]["times"], one[case]["values"], strict=True):
                errors.append((k, value - self.curve_at(leaf["curves"][k], time)))
        return sum((error / self.scales[k]) ** 2 for k, error in errors)

    def fold_tree(self, training, cases):
        return self.grow(training, len(training), self.node_fit(cases).estimate)

    def with_ties_left(self, node, training):
        """Each threshold is raised by what counts as a tie with it, if there is room."""
        if not (split := node["split"]):
            return node
        sides = dict(zip(("left", "right"), self.children(split, training), strict=True))
        if "threshold" in split:
            values = self.columns[split["variable"]]
            left, right = (present(values[case] for case in side) for side in sides.values())
            raised = split["threshold"] + self.held_out_slack(left, right)
            split = split | {"threshold": raised} if raised < min(right) else split
        below = {side: self.with_ties_left(node[side], sides[side]) for side in sides}
        return node | {"split": split} | below

    def held_out_slack(self, left, right):
        return self.slack([max(left), min(right)])

    def fold_price(self, alpha, training, cases):
        return alpha * len(training)

    def fold_labels(self, cases):
        if isinstance(self.folds, list):
            return [self.folds[case] for case in cases]
        return self.op_folds(len(cases))["folds"]

    def held_out_losses(self, cases, alphas):
        fold_of = dict(zip(cases, self.fold_labels(cases), strict=True))
        losses = [{} for _ in alphas]
        for fold in sorted(set(fold_of.values())):
            training = [case for case in cases if fold_of[case] != fold]
            tree = self.with_ties_left(self.fold_tree(training, cases), training)
            for alpha, its in zip(alphas, losses, strict=True):
                price = math.inf if alpha is None else self.fold_price(alpha, training, cases)
                subtree = self.pruned(tree, price)
                its |= {case: self.loss(subtree, case) for case in cases if fold_of[case] == fold}
        return [[its[case] for case in cases] for its in losses]

    def seeds(self):
        return range(self.seed, self.seed + self.repeats)

    def repeated_losses(self, cases, alphas):
        draws = []
        for seed in self.seeds():
            self.seed = seed
            draws.append(self.held_out_losses(cases, alphas))
        return [list(chain(*at_alpha)) for at_alpha in zip(*draws, strict=True)]

    def standard_error(self, losses):
        return pstdev(losses) / math.sqrt(len(losses) / self.repeats)

    def op_fit(self, predictors, **targets):
        cases = self.load_sample(predictors, targets)
        tree = self.grow(cases, len(cases))
        sequence = self.op_prune(tree, len(cases))["sequence"]
        alphas = [step.pop("cv_alpha") for step in sequence]
        if len(cases) == 1:
            return {"sequence": [sequence[0] | {"cv_error": None, "cv_se": None}], "tree": tree}
        for step, losses in zip(sequence, self.repeated_losses(cases, alphas), strict=True):
            step |= {"cv_error": self.mean(losses), "cv_se": self.standard_error(losses)}
        chosen = self.subtrees(tree)[self.op_choose(sequence)["position"]][1]
        return {"sequence": sequence, "tree": chosen}
