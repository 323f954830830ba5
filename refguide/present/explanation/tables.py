"""Rankings of tests, and contingency tables in the layout of the paper's Table 3."""

from collections.abc import Sequence
from functools import partial

from refguide.data.schema import Schema
from refguide.present.document import Block, Grid
from refguide.present.explanation.signs import sign_names
from refguide.present.formats import p_text
from refguide.present.rules import (
    category_text,
    column_of,
    cut_texts,
    interval_texts,
    reading_order,
)
from refguide.stats.contingency import margins
from refguide.tree.evidence import Grouping, PredictorTest, Selection
from refguide.tree.fitted import FittedTree

_MOST_PATTERNS, _MOST_GROUPS, _MOST_SIGNS = 16, 20, 24


def name_of(test: PredictorTest) -> str:
    return " with ".join(test.variables)


def ranking_grid(ranked: Sequence[PredictorTest], total: int, what: str) -> Grid:
    """The first few of `total` tests."""
    rows = [
        [str(rank), name_of(test), f"{test.statistic:.3f}", str(test.df), p_text(test.log_p)]
        for rank, test in enumerate(ranked, 1)
    ]
    if total > len(ranked):
        rows.append(["", f"... {total - len(ranked)} more", "", "", ""])
    return Grid([["rank", what, "chi-squared", "df", "p"]], rows, left={1})


def table_blocks(tree: FittedTree, selection: Selection) -> list[Block]:
    """The winner's table. A large one shows its fullest rows and columns, and sums the others."""
    test, patterns, signs = selection.winner, selection.patterns, sign_names(tree)
    row_totals, column_totals = margins(test.table)
    rows, columns = _fullest(row_totals, _MOST_GROUPS), _fullest(column_totals, _MOST_PATTERNS)
    other_rows, other_columns = len(row_totals) - len(rows), len(patterns) - len(columns)

    def line(label: str, counts: Sequence[int]) -> list[str]:
        kept = [counts[column] for column in columns]
        rest = [sum(counts) - sum(kept)] if other_columns else []
        return [label, *map(str, [*kept, *rest, sum(counts)])]

    labels = list(map(partial(_group_labels, tree.schema), test.variables, test.groupings))
    body = [
        line(", ".join(of[g] for of, g in zip(labels, test.rows[k], strict=True)), test.table[k])
        for k in sorted(rows, key=partial(_place_of_row, test))
    ]
    if other_rows:
        hidden = tuple(test.table[k] for k in set(range(len(row_totals))).difference(rows))
        body.append(line(f"{other_rows} other groups", margins(hidden)[1]))
    body.append(line("all", column_totals))

    ends = [f"{other_columns} others", "all"] if other_columns else ["all"]
    head = [
        [name, *(patterns[column][k] for column in columns), *[""] * len(ends)]
        for k, name in enumerate(signs[:_MOST_SIGNS])
    ]
    if len(signs) > _MOST_SIGNS:
        head.append([f"... {len(signs) - _MOST_SIGNS} more signs", *[""] * (len(head[0]) - 1)])
    head[-1][-len(ends) :] = ends
    blocks: list[Block] = [f"The table for {name_of(test)}:", Grid(head, body)]
    if other_rows or other_columns:
        blocks.append(
            f"The test used all {len(row_totals)} rows and {len(patterns)} columns. Only the "
            "fullest are shown apart."
        )
    return blocks


def _place_of_row(test: PredictorTest, row: int) -> list[object]:
    return [
        reading_order(grouping.categories[group]) if grouping.categories else group
        for grouping, group in zip(test.groupings, test.rows[row], strict=True)
    ]


def _fullest(totals: Sequence[int], most: int) -> list[int]:
    """All the positions; or, of too many, those of the largest totals, in their own order."""
    if len(totals) <= most:
        return list(range(len(totals)))
    return sorted(sorted(range(len(totals)), key=lambda k: -totals[k])[: most * 3 // 4])


def _group_labels(schema: Schema, name: str, grouping: Grouping) -> list[str]:
    if grouping.categories:
        return [f"{name} = {category_text(category)}" for category in grouping.categories]
    cuts = cut_texts(grouping.cuts, column_of(schema, name).scale)
    return [*interval_texts(name, cuts), f"{name} is missing"]
