"""When each row of a profile begins, and whether the rows are evenly spaced."""

import math
import re
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise, repeat
from typing import Any, NamedTuple

from dermviz.formats.profiles.columns import ProfileTable
from dermviz.formats.profiles.stamps import DAY, HOUR, Stamp, dates_of, from_digits, stamp_of
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.formats.tables.sheet import Row
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.numbers import duration

_DIGITS = re.compile(r"[0-9]{1,16}(\.[0-9]{1,20})?")
_CALENDAR = ("year", "month", "day")
_SECONDS_BY_WORD = {"minute": 60, "minutes": 60, "min": 60, "s": 1}
_HOUR_WORDS = ("hour", "stunde", "heure", "hora")
# Periods in an hour, for tables that only number their rows: a day has 23 to 25 hours.
_USUAL_PERIODS = (1, 2, 4, 6, 12)
_SUNDAY, _MONTHS_OF_CLOCK_CHANGES = 6, (3, 4, 9, 10, 11)


class Moment(NamedTuple):
    """`seconds` are on the local clock, from the midnight of `date` or of an unnamed first day."""

    row: Row
    date: date | None
    seconds: int
    offset: int | None = None

    @property
    def instant(self) -> int:
        return DAY * (self.date.toordinal() if self.date else 0) + self.seconds - (self.offset or 0)

    @property
    def day(self) -> str:
        days = self.seconds // DAY
        return (self.date + timedelta(days)).isoformat() if self.date else str(days + 1)


def moments_of(table: ProfileTable, notes: list[str]) -> tuple[list[Moment], bool]:
    """Also whether the length of a period had to be guessed."""
    rows, (dates, clock, numbers) = table.rows, _time_columns(table)
    if clock:
        seconds, untimed = [stamp.seconds or 0 for stamp in clock], False
    else:
        seconds, untimed = _from_numbers(table, numbers, dates)
    offsets = [stamp.offset for stamp in clock] if clock else [None]
    if None in offsets:
        offsets = [None] * len(rows)
    if not dates:
        seconds = _past_midnight(seconds)
    moments = list(map(Moment, rows, dates or repeat(None), seconds, offsets))
    if dates and all(a.instant >= b.instant for a, b in pairwise(moments)) and rows[1:]:
        moments.reverse()
    # Times from 01:00 to 24:00 are the ends of their periods.
    step = usual_step(moments)
    if clock and moments[0].seconds == step and moments[-1].seconds % DAY == 0:
        notes.append("Each time is read as the end of its period.")
        moments = [each._replace(seconds=each.seconds - step) for each in moments]
    return moments, untimed


def usual_step(moments: list[Moment]) -> int:
    steps = Counter(b.instant - a.instant for a, b in pairwise(moments) if b.instant > a.instant)
    return min(steps, key=lambda step: (-steps[step], step), default=HOUR)


def check_even(table: ProfileTable, moments: list[Moment], step: int, notes: list[str]) -> None:
    """Names a gap, a repeat or an uneven step. A change of the clocks is none of these."""
    changed = set()
    for number, (before, now) in enumerate(pairwise(moments)):
        gone = now.instant - before.instant
        if gone == step:
            continue
        place, when = table.sheet.place(now.row), _written(table, now.row)
        if now.day not in changed and _clocks_change(before, gone - step, step):
            changed.add(now.day)
            way = "forward, so that day has 23" if gone > step else "back, so that day has 25"
            notes.append(f"{place} ({when}): the clocks go {way} hours.")
            continue
        last = _written(table, before.row)
        if any(now.instant == each.instant for each in moments[: number + 1]):
            raise InputError(f"{place}: the time {when} is repeated. Keep one row for it.")
        if gone < 0:
            raise InputError(f"{place}: {when} comes after {last}. Put the rows in order of time.")
        if gone % step == 0:
            missing = gone // step - 1
            rows = "a row is" if missing == 1 else f"{missing:,} rows are"
            raise InputError(
                f"{place}: there is a gap, as {rows} missing between {last} and {when}."
            )
        raise InputError(
            f"{place}: the step from {last} to {when} is uneven: {duration(gone)}, where the "
            f"others are {duration(step)}. Give periods of equal length."
        )


def _clocks_change(before: Moment, jump: int, step: int) -> bool:
    """Clocks change by an hour, early on a Sunday in spring or autumn."""
    if abs(jump) != HOUR or before.offset is not None or step > HOUR:
        return False
    hour = (before.seconds + step) % DAY / HOUR
    if not before.date:
        return hour == 2 or (hour == 3 and jump < 0)
    day = date.fromisoformat(before.day)
    usual_day = day.weekday() == _SUNDAY and day.month in _MONTHS_OF_CLOCK_CHANGES
    return usual_day and hour in (1, 2, 3, 4)


def _written(table: ProfileTable, row: Row) -> str:
    return quoted(" ".join(table.sheet.name(row.cell(column)) for column in table.time[:4]))


def _time_columns(
    table: ProfileTable,
) -> tuple[list[date] | None, list[Stamp] | None, tuple[int, list[float]] | None]:
    """The rows' dates, their times of day, and a column that counts them; each if there is one."""
    written = clock = counter = None
    words = {parts(table.titles[column][:200])[0]: column for column in table.time}
    columns = table.time
    if {*_CALENDAR} <= words.keys():
        ymd = zip(*(_numbers(table, words[part]) for part in _CALENDAR), strict=True)
        written = ["-".join(f"{part:02.0f}" for part in each) for each in ymd]
        columns = [column for column in columns if column not in map(words.get, _CALENDAR)]
    # Of two columns of times, one that is not in UTC says where the user's days begin.
    for column in sorted(columns, key=lambda column: "utc" in table.titles[column].casefold()):
        stamps = _stamps(table, column)
        if not stamps:
            if parts(table.titles[column][:200])[0] not in _CALENDAR:
                counter = counter or (column, _numbers(table, column))
            continue
        if not written and all(stamp.date for stamp in stamps):
            written = [stamp.date or "" for stamp in stamps]
        if not clock and any(stamp.seconds for stamp in stamps):
            clock = stamps
    found = dates_of(written) if written else None
    if written and not found:
        raise InputError(
            f"The dates cannot be read. Write them as 2030-12-31, not {quoted(written[0])}."
        )
    return [found[each] for each in written] if written and found else None, clock, counter


def _stamps(table: ProfileTable, column: int) -> list[Stamp] | None:
    def stamp(cell: Any) -> Stamp | None:
        if not is_number(cell):
            return stamp_of(cell)
        written = str(cell).replace(",", ".")
        return from_digits(float(written)) if _DIGITS.fullmatch(written) else stamp_of(cell)

    if not stamp(table.rows[0].cell(column)):
        return None
    stamps = []
    for row in table.rows:
        if not (found := stamp(row.cell(column))):
            raise _no_time(table, row, column)
        stamps.append(found)
    return stamps


def _numbers(table: ProfileTable, column: int) -> list[float]:
    numbers, values = Numbers((row.cell(column) for row in table.rows), table.sheet.separator), []
    for row in table.rows:
        cell = row.cell(column)
        cell = cell.casefold().removeprefix("he").strip("*h ") if isinstance(cell, str) else cell
        value = numbers.read(cell, table.place(row, column)) if is_number(cell) else None
        if value is None or not abs(value) < 1e7:
            raise _no_time(table, row, column)
        values.append(value)
    return values


def _no_time(table: ProfileTable, row: Row, column: int) -> InputError:
    return InputError(
        f"{table.place(row, column)}: {quoted(row.cell(column))} is no time. "
        "Write it as 2030-12-31 18:00, or as 18:00, or number the hours."
    )


def _from_numbers(
    table: ProfileTable,
    counter: tuple[int, list[float]] | None,
    dates: list[date] | None,
) -> tuple[list[int], bool]:
    """Rows are counted from 0 or from 1, in hours unless their number suggests otherwise."""
    if counter:
        word, measure = parts(table.titles[counter[0]][:200])
        values = counter[1]
    else:
        word = measure = ""
        seen: Counter[date | None] = Counter()
        values = []
        for day in dates or repeat(None, len(table.rows)):
            values.append(seen[day])
            seen[day] += 1
        if dates and len(seen) == len(values) > 1:
            return [0] * len(values), False
    steps = Counter(round(b - a, 6) for a, b in pairwise(values) if b > a)
    step, first = max(steps, key=steps.__getitem__, default=1.0), min(values)
    unit = _SECONDS_BY_WORD.get(measure) or _SECONDS_BY_WORD.get(word)
    hourly = word.startswith(_HOUR_WORDS) or word in ("h", "hr", "he", "hb") or measure == "h"
    if not unit and (hourly or step != 1):
        unit = HOUR
    untimed = not unit
    if not unit:
        most = round(max(values) - first) + 1
        unit = HOUR // next((n for n in _USUAL_PERIODS if most in (23 * n, 24 * n, 25 * n)), 1)
    start = first if math.isclose(first, step) or first >= 24 * HOUR / unit else 0.0
    # To the minute, since thirds of an hour are written with few digits.
    grain = min(unit, 60)
    return [grain * round((value - start) * unit / grain) for value in values], untimed


def _past_midnight(seconds: list[int]) -> list[int]:
    """Times of day alone start again on each day."""
    days, unwrapped = 0, seconds[:1]
    for before, now in pairwise(seconds):
        days += before - now > DAY / 2
        unwrapped.append(now + days * DAY)
    return unwrapped
