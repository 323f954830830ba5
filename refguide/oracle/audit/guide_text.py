"""The text that Loh's GUIDE program prints for a multiresponse or a longitudinal tree."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, Literal

from refguide import limits
from refguide.errors import RefguideError
from refguide.oracle.audit.claims import ClaimedNode, ClaimedSplit, ClaimedTree, ProgramRun
from refguide.oracle.audit.json_tree import category_label

_TREE_HEADING = re.compile(r"\s*Regression tree for (multi-response|longitudinal) data:")
_NODE = re.compile(r"\s*Node ([0-9]{1,18}): (.*)")
_THRESHOLD = re.compile(r"(.+?) (<=|>) (\S+)( or NA)?")
_MISSINGNESS = re.compile(r"(.+?) (=|/=) NA")
_CATEGORIES = re.compile(r'(.+?) (=|/=) ("[^"]*"(?:,\s*"[^"]*")*)')
_COLUMN = re.compile(r"\s*[0-9]+\s+(\S+)\s+([a-z])(?:\s|$)")
_SIZE = re.compile(r"\s*([0-9]{1,18})T?\s+([0-9]{1,18})\s")
_SCORE = re.compile(r"\s*[0-9]+\s+([0-9]?\.[0-9]+(?:E[-+][0-9]{1,2})?)\s+(\S+)\s*$")
_OPPOSITE = {"<=": ">", "=": "/="}


@dataclass(frozen=True)
class _Entry:
    """One line of the tree: a leaf, or the condition for one child of a node."""

    line: int
    id: int
    text: str

    def refusal(self, complaint: str) -> RefguideError:
        return RefguideError(f"line {self.line}: {complaint}")


def tree_from_guide_text(text: str) -> ClaimedTree:
    lines = text.splitlines()
    starts = [k for k, line in enumerate(lines) if _TREE_HEADING.match(line)]
    if len(starts) != 1:
        raise RefguideError(
            "it is neither JSON nor GUIDE's output for one multi-response or longitudinal tree"
        )
    header = lines[: starts[0]]
    sizes = {int(m[1]): int(m[2]) for m in _rows_below(header, "label    cases", _SIZE)}
    entries = _entries(lines, starts[0] + 1)[::-1]
    root = _node(entries, 1, sizes, _setting(header, r"Missing value code: (\S+)") or "NA")
    if entries:
        raise entries[-1].refusal("the tree is complete, but another node follows")
    run = _run(header, longitudinal="longitudinal" in lines[starts[0]])
    return ClaimedTree(root, _columns(header), _options(header), program=run)


def _setting(header: Sequence[str], pattern: str) -> str | None:
    matches = (re.search(pattern, line) for line in header)
    return next((match[match.lastindex or 0] for match in matches if match), None)


def _options(header: Sequence[str]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if _setting(header, "calculated from normalized D variables"):
        options["normalize"] = True
    if _setting(header, "No nodewise interaction tests"):
        options["interactions"] = False
    if size := _setting(header, "Minimum node sample size: *([0-9]{1,18})"):
        options["min_leaf"] = int(size)
    if levels := _setting(header, "Maximum number of split levels: *([0-9]{1,18})"):
        options["max_depth"] = min(int(levels), limits.MAX_DEPTH)
    return options


def _run(header: Sequence[str], longitudinal: bool) -> ProgramRun:
    mode: Literal["multivariate", "univariate", "longitudinal"] | None = None
    assumed = {
        "an exhaustive search for thresholds": "exhaustive search",
        "equal weights for the responses": "equally weighted",
        "only the cases with every response": "complete D values",
    }
    if longitudinal:
        mode, assumed = "longitudinal", {}
    elif _setting(header, "Multivariate split variable"):
        mode = "multivariate"
    elif _setting(header, "Univariate split variable"):
        mode, assumed = "univariate", assumed | {"no LDA or PCA": "Neither LDA nor PCA"}
    return ProgramRun(
        version=_setting(header, r"^\s*Version ([0-9]{1,4}(?:\.[0-9]{1,4})*)"),
        mode=mode,
        root_scores={m[2]: float(m[1]) for m in _rows_below(header, "Top-ranked", _SCORE)},
        unpruned=_setting(header, r"^\s*No pruning") is not None,
        other_settings=[name for name, words in assumed.items() if not _setting(header, words)],
    )


def _rows_below(
    header: Sequence[str], heading: str, row: re.Pattern[str]
) -> Iterator[re.Match[str]]:
    """The rows of the table whose last line of headings starts with these words."""
    words = heading.split()
    for k, line in enumerate(header):
        if line.split()[: len(words)] == words:
            yield from filter(None, map(row.match, takewhile(str.strip, header[k + 1 :])))
            return


def _columns(header: Sequence[str]) -> dict[str, Any]:
    rows = [(match[1], match[2]) for match in _rows_below(header, "Column Name", _COLUMN)]
    for name, role in rows:
        if role not in "dtnscbx":
            raise RefguideError(f"column {name!r} has role {role!r}, which this method lacks")
    roles = {"responses": "d", "times": "t", "predictors": "nscb", "categorical": "cb"}
    columns = {key: [name for name, role in rows if role in of] for key, of in roles.items()}
    return {key: names for key, names in columns.items() if names}


def _entries(lines: Sequence[str], start: int) -> list[_Entry]:
    """A long list of categories may go on over several lines."""
    entries: list[_Entry] = []
    for number, line in enumerate(lines[start:], start + 1):
        if match := _NODE.match(line):
            entries.append(_Entry(number, int(match[1]), match[2].strip()))
        elif entries and line.strip().startswith('"'):
            last = entries.pop()
            entries.append(_Entry(last.line, last.id, f"{last.text} {line.strip()}"))
        elif entries and not line.strip("* \t"):
            break
        elif entries:
            raise RefguideError(f"line {number}: expected a node, found {line.strip()!r:.60}")
    return entries


def _take(entries: list[_Entry], id: int) -> _Entry:
    if not entries:
        raise RefguideError(f"the tree breaks off before node {id} is complete")
    entry = entries.pop()
    if entry.id != id:
        raise entry.refusal(f"expected node {id}, found node {entry.id}")
    return entry


def _node(entries: list[_Entry], id: int, sizes: dict[int, int], missing: str) -> ClaimedNode:
    """`entries` holds the lines that are still to be read, with the next one last."""
    first = _take(entries, id)
    if first.text.startswith("Mean cost ="):
        return ClaimedNode(id, sizes.get(id))
    if id.bit_length() > limits.MAX_DEPTH:
        raise first.refusal(f"the tree is deeper than the limit of {limits.MAX_DEPTH} levels")
    left = _node(entries, 2 * id, sizes, missing)
    split = _split(first, _take(entries, id), missing)
    return ClaimedNode(id, sizes.get(id), split, (left, _node(entries, 2 * id + 1, sizes, missing)))


def _split(first: _Entry, second: _Entry, missing: str) -> ClaimedSplit:
    """From the conditions for the left and the right child, which must be opposites."""
    for form in (_CATEGORIES, _MISSINGNESS, _THRESHOLD):
        left, right = form.fullmatch(first.text), form.fullmatch(second.text)
        if left and left[2] in _OPPOSITE:
            break
    else:
        raise first.refusal(f"cannot read the condition {first.text!r:.80}")
    if not (right and _are_opposites(left, right)):
        raise second.refusal(f"{second.text!r:.80} is not the opposite of line {first.line}")
    if form is _MISSINGNESS:
        return ClaimedSplit(left[1])
    if form is _THRESHOLD:
        return ClaimedSplit(left[1], _number(left[3], first), others_left=bool(left[4]))
    names = re.findall(r'"([^"]*)"', left[3])
    categories = frozenset(None if name == missing else category_label(name) for name in names)
    return ClaimedSplit(left[1], None, categories)


def _are_opposites(left: re.Match[str], right: re.Match[str]) -> bool:
    """The same variable and values, the opposite sign, and "or NA" on one side at most."""
    same = left[1] == right[1] and left.groups()[2:3] == right.groups()[2:3]
    both_take_missing = left[0].endswith(" or NA") and right[0].endswith(" or NA")
    return same and right[2] == _OPPOSITE[left[2]] and not both_take_missing


def _number(text: str, entry: _Entry) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise entry.refusal(f"the threshold {text!r:.40} is not a number")
