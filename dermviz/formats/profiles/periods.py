"""A profile's rows as periods: in order, each at its start, and evenly spaced."""

import math
import re
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from dermviz.formats.asking.reading import Reading
from dermviz.formats.profiles.stamps import DAY, HOUR
from dermviz.formats.profiles.times import Clock, clock_of
from dermviz.formats.profiles.words import START, UTC, words
from dermviz.formats.tables.fields import PRICES
from dermviz.formats.tables.numbers import is_absent
from dermviz.formats.tables.sheet import Row
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.numbers import count, duration
from dermviz.model.omissions import LeftOut

_SUNDAY, _MONTHS_OF_CLOCK_CHANGES = 6, (3, 4, 9, 10, 11)
# More rows at uneven times are a series with a gap.
_MOST_BANDS = 8
_SAYS_ENDS = re.compile(r"(hour|period|interval)[ -]end|end of (the |each )?(hour|period|interval)")


class Moment(NamedTuple):
    """`seconds` are on the local clock, from the midnight of `date` or of an unnamed first day."""

    table: Reading
    row: Row
    date: date | None
    seconds: int
    offset: int | None = None
    counted: bool = False

    @property
    def local(self) -> int:
        return DAY * (self.date.toordinal() if self.date else 0) + self.seconds

    @property
    def instant(self) -> int:
        return self.local - (self.offset or 0)

    @property
    def day(self) -> str:
        # The 25th numbered hour still belongs to its date.
        days = 0 if self.counted and self.date and self.seconds > 0 else self.seconds // DAY
        return (self.date + timedelta(days)).isoformat() if self.date else str(days + 1)

    @property
    def place(self) -> str:
        return f"{self.table.sheet.file}: {self.table.sheet.place(self.row)}"

    @property
    def written(self) -> str:
        columns = self.table.columns("time", "time_end")[:4]
        return quoted(" ".join(self.table.sheet.name(self.row.cell(n)) for n in columns))


def periods_of(table: Reading, remarks: list[str]) -> tuple[list[Moment], bool]:
    """Also whether their length had to be guessed. Rows without a reading leave `table.rows`."""
    notes, used = table.notes, table.columns("load") or table.columns("available", *PRICES)
    blank = {id(row) for row in table.rows if all(is_absent(row.cell(n)) for n in used)}
    filled = [at for at, row in enumerate(table.rows) if id(row) not in blank]
    if not filled:
        raise InputError(f"The column {table.quoted(used[0])} is empty. Choose another.")
    clock = clock_of(table)
    none = [None] * len(table.rows)
    parts = zip(table.rows, clock.dates or none, clock.seconds, clock.offsets or none, strict=True)
    moments = [Moment(table, *each, clock.counted) for each in parts]
    if filled[2:] and len(gaps := {b - a for a, b in pairwise(filled)}) == 1 and min(gaps) > 1:
        notes.append(f"Only one row in {min(gaps)} has a value, and the others are not used.")
        moments = [moments[at] for at in filled]
    moments = _at_their_starts(_in_order(moments, notes), clock, remarks)
    held = [at for at, moment in enumerate(moments) if id(moment.row) not in blank]
    kept = [m for m in moments[held[0] : held[-1] + 1] if id(m.row) not in blank or not _unlived(m)]
    if dropped := len(moments) - len(kept):
        what = f"{count(dropped, 'row')} with no value, at an end or in a skipped hour"
        notes.append(LeftOut(f"{table.sheet.file}: left out {what}."))
    table.rows = [moment.row for moment in kept]
    is_tariff = not table.columns("load", "available")
    return _from_bands(kept, notes) if is_tariff and not clock.counted else kept, clock.untimed


def _from_bands(moments: list[Moment], notes: list[str]) -> list[Moment]:
    """A few undated prices at uneven times of day each hold until the next, round the clock."""
    starts = [each.seconds for each in moments]
    lengths = [b - a for a, b in pairwise([*starts, starts[0] + DAY])]
    ends = not moments[0].table.columns("time")
    if moments[0].date or ends or len(moments) > _MOST_BANDS or len({*lengths[:-1]}) < 2:
        return moments
    if min(lengths) <= 0 or (step := math.gcd(*lengths)) < 60:
        return moments
    notes.append("The rows are time bands: each price holds until the next begins.")
    bands = zip(moments, lengths, strict=True)
    return [
        m._replace(seconds=m.seconds + at) for m, length in bands for at in range(0, length, step)
    ]


def _in_order(moments: list[Moment], notes: list[str]) -> list[Moment]:
    steps = [b.instant - a.instant for a, b in pairwise(moments)]
    if sum(step < 0 for step in steps) > 2 * sum(step > 0 for step in steps):
        moments = moments[::-1]
    for at, (before, now) in enumerate(pairwise(list(moments)), start=1):
        if not now.date:
            # Times of day alone start again on each day.
            days = (
                moments[at - 1].seconds
                - before.seconds
                + DAY * (before.seconds - now.seconds > DAY / 2)
            )
            moments[at] = now._replace(seconds=now.seconds + days)
        elif now.date == before.date and not now.seconds and before.seconds >= DAY - HOUR:
            last = moments[at + 1 : at + 2]
            moments[at] = now._replace(seconds=DAY * all(m.date != now.date for m in last))
    shuffled = len({each.instant for each in moments}) == len(moments)
    ordered = (
        sorted(moments, key=lambda m: (m.date, m.instant * shuffled))
        if moments[0].date
        else moments
    )
    if any(a.row is not b.row for a, b in zip(ordered, moments, strict=True)):
        notes.append("The rows are put in order of time.")
    return ordered


def _at_their_starts(moments: list[Moment], clock: Clock, remarks: list[str]) -> list[Moment]:
    """Without a midnight that only closes the last day."""
    table, step = moments[0].table, usual_step(moments)
    if clock.counted or clock.column is None or step >= DAY:
        return moments
    if UTC.search(words(table.titles[clock.column])):
        table.notes.append("The times are in UTC, so days begin at its midnight.")
    first, last = moments[0].seconds % DAY, moments[-1].seconds % DAY
    told = any(choice.column == clock.column for choice in table.told)
    # Times from 01:00 to 24:00 are the ends of their periods, unless they are said to be starts.
    seem_ends = (first == step and not last) or _SAYS_ENDS.search(" ".join(remarks).lower())
    if seem_ends and not told and not START.search(words(table.titles[clock.column])):
        table.meanings[clock.column] = table.meanings[clock.column]._replace(field="time_end")
    ends = table.meanings[clock.column].field == "time_end"
    if first == last == 0 and moments[1:]:
        spare, which = (moments.pop(0), "opening") if ends else (moments.pop(), "closing")
        table.notes.append(
            f"{table.sheet.place(spare.row)} is the {which} midnight, and is left out."
        )
    if not ends:
        return moments
    table.notes.append("Each time is read as the end of its period.")
    # A period may end at 00:14 or 00:59.
    shift = step - 60 * (step > 60 and not (first + 60) % step)
    return [each._replace(seconds=each.seconds - shift) for each in moments]


def usual_step(moments: list[Moment]) -> int:
    steps = Counter(b.instant - a.instant for a, b in pairwise(moments) if b.instant > a.instant)
    return min(steps, key=lambda step: (-steps[step], step), default=HOUR)


def check_even(moments: list[Moment], step: int, notes: list[str]) -> None:
    """Names a gap, a repeat or an uneven step. A change of the clocks is none of these."""
    changed = set()
    for number, (before, now) in enumerate(pairwise(moments)):
        if (gone := now.instant - before.instant) == step:
            continue
        place, when, last = now.place, now.written, before.written
        if before.day not in changed and _clocks_change(before, now, step):
            changed.add(before.day)
            way = "forward, so that day has 23" if gone > step else "back, so that day has 25"
            notes.append(f"{place} ({when}): the clocks go {way} hours.")
        elif any(now.instant == each.instant for each in moments[: number + 1]):
            raise InputError(f"{place}: the time {when} is repeated. Keep one row for it.")
        elif gone < 0:
            raise InputError(f"{place}: {when} comes after {last}. Put the rows in order of time.")
        elif gone % step == 0:
            missing = gone // step - 1
            rows = "a row is" if missing == 1 else f"{missing:,} rows are"
            raise InputError(
                f"{place}: there is a gap, as {rows} missing between {last} and {when}."
            )
        else:
            raise InputError(
                f"{place}: the step from {last} to {when} is uneven: {duration(gone)}, where the "
                f"others are {duration(step)}. Give periods of equal length."
            )


def _clocks_change(before: Moment, now: Moment, step: int) -> bool:
    """Clocks change by an hour, early on a Sunday in spring or autumn. Where the periods are
    numbered, that may show only at the end of the day."""
    jump = now.instant - before.instant - step
    if abs(jump) != HOUR or before.offset is not None or step > HOUR:
        return False
    hour = (before.seconds + step) % DAY / HOUR
    if not before.date:
        return hour == 2 or (hour == 3 and jump < 0)
    return _may_change(before) and (hour in (1, 2, 3, 4) or (now.counted and not now.seconds))


def _may_change(moment: Moment) -> bool:
    day = date.fromisoformat(moment.day)
    return day.weekday() == _SUNDAY and day.month in _MONTHS_OF_CLOCK_CHANGES


def _unlived(moment: Moment) -> bool:
    """Whether a table may have this row for an hour that its day does not have."""
    hour = moment.seconds // HOUR
    if not moment.date:
        return False
    return (moment.counted and hour == 24) or (
        _may_change(moment) and hour in (1, 2, 3, 23 * moment.counted or 1)
    )
