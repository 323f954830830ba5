"""Numbers as people write them: decimal commas, grouped thousands, currency and per cent."""

import re
from collections.abc import Sequence
from itertools import islice

OTHER_MARK = {".": ",", ",": "."}

_SPACERS = " '\u2019"
_CURRENCY = "[$\u20ac\u00a3\u00a5\u20b9]"
_SIGN = "[-+\u2212]"
_INFINITY = re.compile(rf"{_SIGN}?(inf|infinity|\u221e)", re.IGNORECASE)
_UNIT = re.compile(f"%|{_CURRENCY}")
_NUMBER_LIKE = re.compile(r"\(\d[\d.,]*\)|\d[\d.,]*-|-?[\uff10-\uff19][\uff10-\uff19.\uff0e]*")
_PLAIN_CHARACTERS = re.compile(r"[-+.0-9eE\n]*")


def _numeral_pattern(decimal: str) -> re.Pattern[str]:
    spacer = f"[{OTHER_MARK[decimal]}{_SPACERS}]"
    thousands = rf"[1-9][0-9]{{0,2}}(?:{spacer}[0-9]{{3}})+"
    lakhs = rf"[1-9][0-9]?(?:{spacer}[0-9]{{2}})+{spacer}[0-9]{{3}}"
    return re.compile(
        rf"(?P<sign>{_SIGN})?(?:{_CURRENCY}\s?(?(sign)|(?P<late_sign>{_SIGN})?))?"
        rf"(?=[{decimal}]?[0-9])(?P<whole>[0-9]*|{thousands}|{lakhs})"
        rf"(?:[{decimal}](?P<fraction>[0-9]*))?(?P<exponent>[eE][-+]?[0-9]+)?"
        rf"(?:\s?(?:(?P<percent>%)|{_CURRENCY}))?"
    )


_NUMERAL = {decimal: _numeral_pattern(decimal) for decimal in OTHER_MARK}


def parse_number(text: str, decimal: str) -> float | None:
    """The number that `text` spells with this decimal mark, or None if it spells none."""
    if text.startswith("(") and text.endswith(")") and re.search("[.,][0-9]", text):
        text = "-" + text[1:-1]  # as in accounts
    match = _NUMERAL[decimal].fullmatch(text)
    if not match:
        return float("inf") if _INFINITY.fullmatch(text) else None
    whole = re.sub("[^0-9]", "", match["whole"])
    if match["percent"]:
        if match["exponent"]:
            return None
        exponent = "e-2"
    else:
        exponent = match["exponent"] or ""
    size = float(f"{whole}.{match['fraction'] or 0}{exponent}")
    return size if (match["sign"] or match["late_sign"] or "+") == "+" else -size


def parse_plain_numbers(texts: list[str], decimal: str) -> list[float] | None:
    """A shortcut for `parse_number`, for when every text is bare digits with a sign or exponent."""
    if decimal == ",":
        texts = [text.replace(".", "?").replace(",", ".") for text in texts]
    if not _PLAIN_CHARACTERS.fullmatch("\n".join(texts)):
        return None
    try:
        return list(map(float, texts))
    except ValueError:
        return None


def resembles_number(text: str) -> bool:
    """Whether `text` is a number under some convention, be it one that we do not read."""
    return bool(_NUMBER_LIKE.fullmatch(text)) or any(
        parse_number(text, mark) is not None for mark in OTHER_MARK
    )


def unit_of(numeral: str) -> str:
    """The currency or per cent sign in a numeral, or ""."""
    found = _UNIT.search(numeral)
    return found[0] if found else ""


def proven_mark(texts: Sequence[str]) -> str | None:
    """The decimal mark that reads more of `texts`, provided that it reads most of them."""
    marked = list(islice((text for text in texts if "." in text or "," in text), 2000))
    read = {mark: sum(parse_number(t, mark) is not None for t in marked) for mark in OTHER_MARK}
    best = max(read, key=read.__getitem__)
    return best if read[best] > max(read[OTHER_MARK[best]], len(marked) // 2) else None
