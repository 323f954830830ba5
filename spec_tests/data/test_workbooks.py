""".xlsx workbooks."""

import io
import sys
import zipfile

import openpyxl
import pytest

from refguide import RefguideError, read_table
from refguide.data.datasets import fixture_path
from refguide.data.formats import workbook

SAMPLE = fixture_path("files/workbook.xlsx")
SHEET = "xl/worksheets/sheet1.xml"


def book_of(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def edited(content, old, new):
    """The workbook with a change in the XML of its sheet."""
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert old in source.read(SHEET)
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, part.replace(old, new) if name == SHEET else part)
    return result.getvalue()


def test_sheets():
    table = read_table(SAMPLE)
    assert "read the sheet 'visits'" in table.notes[0]
    assert table.where(0) == "workbook.xlsx, row 4"
    assert dict(read_table(SAMPLE, sheet="sites")) == {"site": ["Zürich"], "beds": [40]}
    with pytest.raises(RefguideError, match="Did you mean 'sites'"):
        read_table(SAMPLE, sheet="site")
    with pytest.raises(RefguideError, match="no sheet"):
        read_table("concrete", sheet="sites")


def test_a_cover_sheet_is_passed_over(read):
    book, content = openpyxl.load_workbook(SAMPLE), io.BytesIO()
    book.create_sheet("cover", 0).append(["Exported on Monday"])
    book.save(content)
    assert dict(read(content.getvalue())) == dict(read_table(SAMPLE))
    assert read(book_of(["site"], ["Bern"]))["site"] == ["Bern"]
    with pytest.raises(RefguideError, match="is empty"):
        read(book_of())


def test_cell_types(read):
    content = book_of([2020, "flag", "x"], [0, True, "1,5"], [-99, False, "#N/A"], [0, None, 2.5])
    assert dict(read(content, missing=["-99"])) == {
        "2020": [0, None, 0],
        "flag": ["True", "False", None],
        "x": [1.5, None, 2.5],
    }


def test_a_row_of_zeros_and_a_gap_in_one_column_stay(read):
    assert read(book_of(["x"], [0], [], [0]))["x"] == [0, None, 0]
    assert read(book_of([None, "x"], [None, 0], [], [None, 0]))["x"] == [0, None, 0]


def test_a_formula_needs_its_stored_value(read):
    content = book_of(["a", "b"], [1, "=A2*2"])
    with pytest.raises(RefguideError, match="cell B2: the formula has no stored value"):
        read(content)
    assert read(edited(content, b"</f>", b"</f><v>2</v>"))["b"] == [2]


def test_a_wrong_declared_extent_loses_no_rows(read):
    assert read(edited(book_of(["a"], [1], [2]), b'ref="A1:A3"', b'ref="A1:A2"'))["a"] == [1, 2]


def test_small_files_that_would_take_long_are_refused(read, monkeypatch):
    content = book_of(["a"], [1])
    with pytest.raises(RefguideError, match="unpacks to more than 200 times"):
        read(edited(content, b"<sheetData>", b" " * 11_000_000 + b"<sheetData>"))
    monkeypatch.setattr(workbook, "MAX_ROWS", 1000)
    with pytest.raises(RefguideError, match="more than 1,000 rows"):
        read(edited(content, b'<row r="2"', b'<row r="999999999"'))
    monkeypatch.setattr(workbook, "MAX_CELLS", 1000)
    with pytest.raises(RefguideError, match="1,000 cells"):
        read(edited(content, b'r="A2"', b'r="XFD2"'))


def test_a_damaged_workbook(read):
    with pytest.raises(RefguideError, match="damaged"):
        read(SAMPLE.read_bytes()[:2000])


def test_the_hint_without_openpyxl(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(RefguideError, match=r"pip install .*\[xlsx\]"):
        read_table(SAMPLE)
