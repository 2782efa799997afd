"""When each row of a profile begins."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import count, pairwise
from typing import Any, NamedTuple

from dermviz.formats.asking.reading import Reading
from dermviz.formats.profiles.stamps import DAY, HOUR, Stamp, dates_of, from_digits, stamp_of
from dermviz.formats.profiles.words import START, UTC, words
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.numbers import is_number
from dermviz.model.errors import InputError
from dermviz.model.names import quoted

_DIGITS = re.compile(r"[0-9]{1,16}(\.[0-9]{1,20})?")
# "7", "HE07", "02X" on the day that clocks go back, or the span "06 - 07".
_COUNT = re.compile(
    r"[a-z ._]{0,12}?([0-9]{1,7}(?:[.,][0-9]{1,20})?) ?(?:[a-z*]{0,3}|([-–] ?[0-9]{1,2}))"
)
_CALENDAR = {"year": 0, "month": 1, "day": 2, "jahr": 0, "monat": 1, "tag": 2}
_SECONDS_BY_WORD = {"minute": 60, "minutes": 60, "min": 60, "s": 1}
_HOURLY = re.compile(r"(?<!half)(?:hour|hr|stunde|heure|hora)|^h[eb]?$")
_NUMBERED = re.compile("period|interval|^sp$|number")
# Periods in an hour, for tables that only number their rows: a day has 23 to 25 hours.
_USUAL_PERIODS = (1, 2, 4, 6, 12)


class Clock(NamedTuple):
    """By row, the date if there is one, and the seconds from its midnight, or from the first."""

    dates: list[date] | None
    seconds: list[int]
    column: int | None = None
    offsets: list[int] | None = None
    """From UTC, in seconds."""
    counted: bool = False
    """Whether the periods are numbered, so that a day may have 25 hours. These are their starts."""
    untimed: bool = False
    """Whether the length of a period is only a guess from the number of rows."""


def clock_of(table: Reading) -> Clock:
    """Of the columns that tell the time, the best that tells the rows apart."""
    tried = []
    for clock in _clocks(table):
        distinct = {*zip(clock.dates or range(len(table.rows)), clock.seconds, strict=True)}
        pauses = sum(a == b for a, b in pairwise(clock.seconds)) * (not clock.dates)
        if len(distinct) - pauses > 0.6 * len(table.rows):
            return clock
        tried.append(clock)
    return tried[0]


def _clocks(table: Reading) -> Iterator[Clock]:
    """The user's choice first, then local times before UTC, and starts before ends."""
    told, columns = {choice.column for choice in table.told}, table.columns("time", "time_end")
    title = {n: words(table.titles[n]) for n in columns}
    local = any("local" in each for each in title.values())

    def is_utc(n: int) -> bool:
        return n not in told and bool(UTC.search(title[n]) or (local and "local" not in title[n]))

    columns.sort(key=lambda n: (n not in told, is_utc(n), table.meanings[n].field != "time"))
    stamps = {n: found for n in columns if title[n] != "year" and (found := _stamps(table, n))}
    calendar = {
        _CALENDAR[title[n]]: n for n in columns if title[n] in _CALENDAR and n not in stamps
    }
    counters = [n for n in columns if n not in stamps and n not in calendar.values()]
    counters = [n for n in counters if _count(table.rows[0].cell(n))] or counters[: not stamps]
    clocks = [n for n, found in stamps.items() if any(stamp.seconds for stamp in found)]
    dated = [n for n, found in stamps.items() if all(stamp.date for stamp in found)]
    written = [s.date or "" for s in stamps[min(dated, key=clocks.__contains__)]] if dated else []
    if len(calendar) == 3:
        ymd = zip(*(_numbers(table, calendar[part]) for part in range(3)), strict=True)
        written = ["-".join(f"{part:02.0f}" for part in each) for each in ymd]

    def stamped(n: int) -> Clock:
        dates = _dates([stamp.date or "" for stamp in stamps[n]] if n in dated else written)
        offsets = [stamp.offset for stamp in stamps[n] if stamp.offset is not None]
        seconds = [stamp.seconds or 0 for stamp in stamps[n]]
        return Clock(dates, seconds, n, offsets if len(offsets) == len(seconds) else None)

    # Numbered hours are local, but need a local date.
    by_day = len(calendar) == 3 or not dated or any(n not in clocks for n in dated)
    yield from (
        stamped(n) for n in clocks if not is_utc(n) and (n in told or not told & {*counters})
    )
    for n in counters if by_day or told & {*counters} else ():
        yield (hours := _counted(table, n, _dates(written)))
        for finer in (k for k in counters if k != n and _HOURLY.search(title[n])):
            values = _numbers(table, finer)
            size, first = (60, 0) if "min" in title[finer] else (HOUR / max(*values, 1), 1)
            seconds = [
                at + round(size * (v - first)) for at, v in zip(hours.seconds, values, strict=True)
            ]
            yield hours._replace(seconds=seconds)
    yield from map(stamped, clocks)
    yield _counted(table, None, _dates(written))


def _dates(written: list[str]) -> list[date] | None:
    if written and not (found := dates_of(written)):
        raise InputError(
            f"The dates cannot be read. Write them as 2030-12-31, not {quoted(written[0])}."
        )
    return [found[each] for each in written] if written and found else None


def _stamps(table: Reading, column: int) -> list[Stamp] | None:
    @cache
    def stamp(cell: Any) -> Stamp | None:
        written = str(cell).replace(",", ".")
        if is_number(cell) and _DIGITS.fullmatch(written):
            return from_digits(float(written))
        return stamp_of(cell)

    cells = [row.cell(column) for row in table.rows]
    if not stamp(cells[0]):
        return None if parts(table.titles[column][:200])[1] in _SECONDS_BY_WORD else _hhmm(cells)
    return [stamp(cell) or _refuse(table, at, column) for at, cell in enumerate(cells)]


def _hhmm(cells: list[Any]) -> list[Stamp] | None:
    """Times such as 0630, or 630 once a spreadsheet has dropped the zero."""
    if not all(re.fullmatch("[0-9]{1,4}", str(cell)) for cell in cells):
        return None
    clocks = [divmod(int(cell), 100) for cell in cells]
    if (
        not min(clocks) < max(clocks) <= (24, 0)
        or max(clocks) < (1, 0)
        or any(m >= 60 or m % 5 for _, m in clocks)
    ):
        return None
    return [Stamp(seconds=HOUR * hour + 60 * minute) for hour, minute in clocks]


def _count(cell: Any) -> re.Match[str] | None:
    return _COUNT.fullmatch(str(cell)[:40].casefold())


def _numbers(table: Reading, column: int) -> list[float]:
    found = (
        _count(row.cell(column)) or _refuse(table, at, column) for at, row in enumerate(table.rows)
    )
    return [float(each[1].replace(",", ".")) for each in found]


def _refuse(table: Reading, at: int, column: int) -> Any:
    raise InputError(
        f"{table.place(table.rows[at], column)}: {quoted(table.rows[at].cell(column))} is no time. "
        "Write it as 2030-12-31 18:00, or as 18:00, or number the hours."
    )


def _counted(table: Reading, column: int | None, dates: list[date] | None) -> Clock:
    """Rows are counted from 0 or from 1, in hours unless their number suggests otherwise."""
    word, measure = ("", "") if column is None else parts(table.titles[column][:200])
    values = [] if column is None else _numbers(table, column)
    days = {*(dates or ())}
    if dates and len(days) == len(dates) > 1:
        return Clock(dates, [0] * len(dates))
    # A number that runs on from day to day says less than a row's place in its day.
    if not values or (len(days) > 1 and len({*values}) == len(values)):
        places: dict[Any, Iterator[float]] = defaultdict(count)
        word, values = "", [next(places[dates and dates[at]]) for at in range(len(table.rows))]
    steps = Counter(round(abs(b - a), 6) for a, b in pairwise(values) if b != a)
    step, first = max(steps, key=lambda each: (steps[each], -each), default=1.0), min(values)
    unit = _SECONDS_BY_WORD.get(measure) or _SECONDS_BY_WORD.get(word)
    if not unit and (_HOURLY.search(word) or measure == "h" or step != 1):
        unit = HOUR
    untimed = not unit
    if not unit:
        # Of a dated series, the first and the last day may be cut short.
        most = round(max(values) - first * (first <= 1)) + (first <= 1)
        unit = HOUR // next((n for n in _USUAL_PERIODS if most in (23 * n, 24 * n, 25 * n)), 1)
        untimed = not dates or not 23 * HOUR <= most * unit <= 25 * HOUR
    spans = column is not None and (found := _count(table.rows[0].cell(column))) and found[2]
    ends = column is not None and table.meanings[column].field == "time_end"
    from_1 = first > 0 and (
        abs(first - step) < 1e-3 or _NUMBERED.search(word) or max(values) * unit == DAY
    )
    starts = spans or (column is not None and START.search(words(table.titles[column])))
    start = step if ends or (from_1 and not starts) else 0.0
    start += 0 if dates else max((first - start) * unit // DAY, 0) * DAY / unit
    # To the minute, since thirds of an hour are written with few digits.
    grain = min(unit, 60)
    seconds = [grain * round((value - start) * unit / grain) for value in values]
    return Clock(dates, seconds, column, counted=True, untimed=untimed)
