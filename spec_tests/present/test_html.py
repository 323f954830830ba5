import hashlib
from html.parser import HTMLParser

import pytest

from refguide.present.html.report import report_html
from spec_tests.conftest import FIXTURES
from spec_tests.present.samples import (
    AWKWARD,
    awkward_model,
    categories_model,
    grown,
    prose,
    series_model,
)


class Page(HTMLParser):
    """Parsing fails unless every element is closed in order."""

    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.text, self.open = set(), [], "", []
        self.feed(markup)
        assert self.open == []

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes
        self.text += "" if tag == "span" else " "
        self.open += [] if tag in ("meta", "br") else [tag]

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data

    def values(self, name):
        return [value for key, value in self.attributes if key == name]


def test_the_report_has_all_its_parts(concrete_model):
    text = prose(Page(report_html(concrete_model)).text)
    assert hashlib.sha256((FIXTURES / "concrete.csv").read_bytes()).hexdigest() in text
    assert f"fitted by refguide {concrete_model.refguide_version}" in text
    assert "bonferroni predictors responses" in text
    assert "4 CoarseAggr <= 960.5 17 5.53 26.75 44.37" in text
    assert "5 0.046253" in text
    assert "Water <= 185.501 5 16 0 0 1 4 6 2" in text


@pytest.mark.parametrize("make", [awkward_model, series_model, lambda: grown({"x": [0], "y": [0]})])
def test_the_report_stands_alone_and_links_every_node(make):
    model = make()
    markup = report_html(model)
    page = Page(markup)
    assert not page.tags & {"script", "link", "img", "iframe", "object"}
    assert not page.values("src")
    assert "url(" not in markup
    assert set(page.values("href")) == {f"#{id}" for id in page.values("id")}
    assert {f"node-{node.id}" for node in model.root.walk()} <= set(page.values("id"))


@pytest.mark.parametrize("render", [report_html, lambda model: model._repr_html_()])
def test_names_stay_text(render):
    page = Page(render(awkward_model()))
    assert not page.tags & {"b", "script"}
    assert [name for name in AWKWARD if name not in page.text] == []


def test_a_notebook_shows_the_tree_without_links_or_mathematics():
    markup = awkward_model()._repr_html_()
    assert "dose, in mg <= 9.5" in Page(markup).text
    assert "a" not in Page(markup).tags
    assert markup.count("$") == markup.count("<span>$</span>") > 0


def test_a_bar_is_as_long_as_its_mean_on_either_side_of_zero():
    markup = grown({"x": range(20), "y": [-1] * 10 + [3] * 10})._repr_html_()
    assert "margin-left:0.0%;width:25.0%" in markup
    assert "margin-left:25.0%;width:75.0%" in markup


def test_each_leaf_has_a_curve_for_each_series():
    assert series_model(max_depth=1)._repr_html_().count("<svg") == 4


def test_the_report_lists_every_category_of_a_split():
    text = Page(report_html(categories_model(120, 30))).text.replace("}", ",")
    assert [k for k in range(120) if f"t{k}," not in text] == []
