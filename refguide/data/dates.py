"""Dates and date-times in text, as days since 1970-01-01."""

import re
from collections.abc import Sequence
from datetime import date

DATE_ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {"sept": 9} | {
    spelling: number
    for number, name in enumerate(_MONTHS.split(), 1)
    for spelling in (name, name[:3])
}
_MONTH = "|".join(_MONTH_NUMBERS)
_PART = rf"[0-9]{{4}}|[0-9]{{1,2}}(?:st|nd|rd|th)?|{_MONTH}"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    rf"(?P<first>{_PART})(?P<gap>[-/.]|\.? )(?P<second>{_PART})"
    rf"(?:(?P=gap)|[,.]? )(?P<third>{_PART})"
    r"(?:(?:T|,? )(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])"
    r"(?::(?P<seconds>[0-5][0-9](?:[.,][0-9]+)?))?(?: ?(?P<half>[ap]m))?"
    r" ?(?:Z|UTC|GMT|(?P<zone>[-+][0-9]{2})(?::?(?P<zone_minutes>[0-9]{2}))?)?)?",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"([0-9]{1,2})([a-z]{3})([0-9]{4})", re.IGNORECASE | re.ASCII)
_YEAR_AND_MONTH = re.compile(r"[12][0-9]{3}-(0[1-9]|1[0-2])")
_EPOCH = date(1970, 1, 1).toordinal()


def looks_like_date(text: str) -> bool:
    """Whether some order of day, month and year makes `text` a date."""
    return any(parse_date(text, order) is not None for order in DATE_ORDERS)


def date_readings(texts: Sequence[str], order: str | None) -> dict[str, list[float | None]]:
    """The days of `texts` under each order that reads the most of them.

    Orders that give the same days count as one, so a single entry means that the dates are certain.
    """
    orders = DATE_ORDERS if order is None else (order,)
    readings: dict[str, list[float | None]] = {}
    for candidate in orders:
        days = [parse_date(text, candidate) for text in texts]
        if days not in readings.values():
            readings[candidate] = days
        if None not in days and all(text[:4].isdigit() for text in texts):
            break
    fewest = min(days.count(None) for days in readings.values())
    return {name: days for name, days in readings.items() if days.count(None) == fewest}


def parse_date(text: str, order: str) -> float | None:
    """Days since 1970-01-01, or None. `order` counts only where the spelling leaves it open."""
    match = _DATE.fullmatch(_with_three_parts(text))
    if not match:
        return None
    parts = [match[name].lower() for name in ("first", "second", "third")]
    fields = dict(zip(_spelled_order(parts, match["gap"]) or order, parts, strict=True))
    named_month = fields["m"] in _MONTH_NUMBERS
    if not named_month and (match["gap"] == " " or _is_version_number(fields, match["gap"])):
        return None
    try:
        month = _MONTH_NUMBERS[fields["m"]] if named_month else int(fields["m"])
        day = date(_year(fields["y"]), month, int(fields["d"].rstrip("stndrh")))
        return day.toordinal() - _EPOCH + _seconds(match) / 86400
    except ValueError:
        return None


def _with_three_parts(text: str) -> str:
    if compact := _COMPACT.fullmatch(text):  # 05jan2024, from Stata and SAS
        return "-".join(compact.groups())
    return text + "-01" if _YEAR_AND_MONTH.fullmatch(text) else text


def _spelled_order(parts: Sequence[str], gap: str) -> str | None:
    if len(parts[0]) == 4 and parts[0].isdigit():
        return "ymd"
    if parts[0] in _MONTH_NUMBERS:
        return "mdy"
    if parts[1] in _MONTH_NUMBERS:
        return "dmy"
    return "dmy" if gap.startswith(".") and len(parts[2]) == 4 else None


def _is_version_number(fields: dict[str, str], gap: str) -> bool:
    return gap == "." and len(fields["y"]) < 4 and min(map(len, fields.values())) < 2


def _year(text: str) -> int:
    if len(text) == 1:
        raise ValueError(text)
    year = int(text)
    return year if len(text) == 4 else year + (1900 if year >= 69 else 2000)  # as POSIX does


def _seconds(match: re.Match[str]) -> float:
    if match["hour"] is None:
        return 0.0
    hour = int(match["hour"])
    if hour > (12 if match["half"] else 23):
        raise ValueError(hour)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "pm" else 0)
    zone = match["zone"] or "+00"
    offset = 60 * int(zone) + int(zone[0] + (match["zone_minutes"] or "0"))
    seconds = float((match["seconds"] or "0").replace(",", "."))
    return 60 * (60 * hour + int(match["minute"]) - offset) + seconds
