"""Dates and times of day, in their common spellings."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

HOUR, DAY = 3600, 86_400
_LONGEST = 80
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"|h\b|(?= ?[ap]\.?m\b))(?: ?(?P<half>[ap])\.?m\b\.?)?(?P<rest>.*)"
)
_OFFSET = re.compile(r" ?(?:utc|gmt)?([+-])(\d\d?):?(\d\d)?(?: ?[(\[].*)?")
# After a date: "2030-06-04T07", and "4.6.2030 07.15".
_HOUR_ALONE = re.compile(r"^(\d{4}-\d\d-\d\d[t ]\d\d)(?=z?$|[+-]\d\d)")
_DOTTED = re.compile(r"^([\d./-]{8,10} \d\d?)\.(?=\d\d)")
_COMPACT = re.compile(r"(\d{8})[t :]?(\d\d)(\d\d)(\d\d)?(z|[+-]\d{4})?")
_DATE_LIKE = re.compile(r"\d{1,4}([-./])\d\d?\1\d{1,4}|\d{8}$|(?=.*\d).*[a-z]{3}")
_NO_YEAR_DATE = re.compile(r"\d\d?/\d\d?")
_MONTH = re.compile("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec")
_SERIAL_DAYS, _SERIAL_ORIGIN = (30_000, 70_000), datetime(1899, 12, 30)
_NO_YEAR = datetime(2000, 1, 1)
_UNIX_SECONDS = 3e8, 5e9


class Stamp(NamedTuple):
    """`date` is still as it was written. `seconds` are since midnight, and `offset` is from UTC."""

    date: str | None = None
    seconds: int | None = None
    offset: int | None = None


def stamp_of(cell: Any) -> Stamp | None:
    """None for a cell that holds neither a date nor a time of day."""
    if isinstance(cell, datetime):
        # A spreadsheet's times can be a fraction of a second early.
        at = (cell + timedelta(milliseconds=500)).replace(microsecond=0)
        if at.year <= 1900:
            return Stamp(seconds=_seconds(at.time()) + DAY * (at.year == 1900))
        return Stamp(at.date().isoformat(), _seconds(at.time()))
    if isinstance(cell, date):
        return Stamp(cell.isoformat())
    if isinstance(cell, time):
        return Stamp(seconds=_seconds(cell))
    if isinstance(cell, timedelta):
        return Stamp(seconds=round(cell.total_seconds()))
    return _written(cell.casefold()) if isinstance(cell, str) and len(cell) <= _LONGEST else None


def from_digits(number: float) -> Stamp | None:
    """A time as one number: 202407011800, 20240701, a spreadsheet's serial day or Unix time."""
    if 19e10 < number < 21e10 or 19e12 < number < 21e12 or 19e6 < number < 21e6:
        return _written(f"{number:.0f}")
    if _SERIAL_DAYS[0] < number < _SERIAL_DAYS[1]:
        return stamp_of(_SERIAL_ORIGIN + timedelta(minutes=round(number * 24 * 60)))
    for seconds in (number, number / 1000):
        if _UNIX_SECONDS[0] < seconds < _UNIX_SECONDS[1]:
            at = datetime.fromtimestamp(seconds, UTC)
            return Stamp(at.date().isoformat(), _seconds(at.time()), 0)
    return None


def _seconds(at: time) -> int:
    return at.hour * HOUR + at.minute * 60 + at.second + round(at.microsecond / 1e6)


def _written(text: str) -> Stamp | None:
    if found := _COMPACT.fullmatch(text):
        text = f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
    text = _HOUR_ALONE.sub(r"\1:00", _DOTTED.sub(r"\1:", text))
    clock = _CLOCK.search(text)
    day = (text[: clock.start()] if clock else text).rstrip(" t,_").strip()
    is_date = _DATE_LIKE.match(day) and (_MONTH.search(day) or not day[0].isalpha())
    is_date = is_date or (clock and _NO_YEAR_DATE.fullmatch(day))
    if day and (not is_date or (re.search("[a-z]", day) and not _MONTH.search(day))):
        return None
    if not clock:
        return Stamp(day) if day else None
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    if max(minute, second) > 59:
        return None
    # Without a date, "00:00-01:00" is a span. Of a span, only the start counts.
    zone = _OFFSET.fullmatch(clock["rest"]) if day else None
    offset = int(f"{zone[1]}1") * (int(zone[2]) * HOUR + int(zone[3] or 0) * 60) if zone else None
    return Stamp(day or None, hour * HOUR + minute * 60 + second, offset)


def dates_of(written: Sequence[str]) -> dict[str, date] | None:
    """None if one is no date. Whether day or month comes first is told from them all together."""
    from dateutil import parser

    readings: list[tuple[int, int, list[date]]] = []
    distinct = list(dict.fromkeys(written))
    year_first = bool(re.match(r"\d{4}", distinct[0]))
    usual = not year_first and "/" not in distinct[0]
    for day_first in (usual,) if year_first else (usual, not usual):
        try:
            found = [
                parser.parse(each, default=_NO_YEAR, dayfirst=day_first, ignoretz=True).date()
                for each in distinct
            ]
        except (ValueError, OverflowError):
            continue
        if not all(1900 <= each.year < 2200 for each in found):
            continue
        # The parser swaps day and month where it must, which shows as dates that jump about.
        jumps = sum(abs((b - a).days) for a, b in pairwise(found))
        readings.append((jumps, len(readings), found))
    return dict(zip(distinct, min(readings)[2], strict=True)) if readings else None
