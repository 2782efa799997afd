"""One day of a profile's table, as numbers."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

from dermviz.formats.profiles.columns import ProfileTable, is_value
from dermviz.formats.profiles.stamps import DAY, HOUR
from dermviz.formats.profiles.times import Moment, check_even, moments_of, usual_step
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import watts
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Row
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import quoted

WHOLE, PEAK = "all", "peak"
# A series of up to a week, with the hour of a clock change, is planned whole unless a day is named.
_WHOLE_UP_TO = 7 * DAY + HOUR
_SHARE = re.compile(r"^p\.? ?u\.?$|per.?unit|share|factor|^cf$")
_ENERGY = re.compile(r"w ?h")


class DayNeeded(InputError):
    """The series is long, and no day of it has been chosen."""


class Column(NamedTuple):
    title: str
    values: list[float]
    is_share: bool | None
    """Or else in MW. None if the table does not say."""


@dataclass(frozen=True)
class Series:
    periods: int
    hours: float
    untimed: bool
    """Whether `hours` is only a guess from the number of rows."""
    load: Column | None
    units: dict[str, Column]
    days: list[str]
    """All that the table holds, by date or by number."""
    chosen: str
    notes: list[str]


def series_of(table: ProfileTable, day: str | None, caps: Caps) -> Series:
    notes = list(table.notes)
    moments, untimed = moments_of(table, notes)
    step = usual_step(moments)
    days: dict[str, list[Moment]] = defaultdict(list)
    for moment in moments:
        days[moment.day].append(moment)
    first, last = moments[0], moments[-1]
    if first.date and len(days) > 1 and step < DAY and first.seconds == last.seconds % DAY == 0:
        notes.append(f"{table.sheet.place(last.row)} is the closing midnight, and is left out.")
        del days[last.day], moments[-1]
    columns = [column for column in (table.load, *table.units.values()) if column is not None]
    cells = (_bare(row.cell(column)) for row in table.rows for column in columns)
    numbers = Numbers(cells, table.sheet.separator)
    span = moments[-1].instant - first.instant + step
    # Numbered hours that run to 25 are one long day, not two.
    several = len(days) > 1 and span > DAY + HOUR
    chosen = (
        _chosen(table, numbers, days, day, span) if several or day not in (None, PEAK) else WHOLE
    )
    if chosen != WHOLE and several:
        moments = days[chosen]
    step = usual_step(moments) if moments[1:] else step
    caps.require("the number of periods", len(moments), caps.periods, "Choose one day of them.")
    check_even(table, moments, step, notes)
    if chosen != WHOLE and several and len(moments) * step < DAY - HOUR:
        notes.append(f"The series covers only {len(moments) * step / HOUR:g} hours of that day.")
    rows, hours = [moment.row for moment in moments], step / HOUR
    read = {column: _column(table, numbers, rows, column, hours) for column in columns}
    load = None if table.load is None else read[table.load]
    units = {id: read[column] for id, column in table.units.items()}
    choices, notes = list(days) if several else [], notes + numbers.notes
    return Series(len(rows), hours, untimed, load, units, choices, chosen, notes)


def _chosen(
    table: ProfileTable, numbers: Numbers, days: dict[str, list[Moment]], day: str | None, span: int
) -> str:
    if day in (WHOLE, *days):
        return str(day)
    if day is None and span <= _WHOLE_UP_TO:
        return WHOLE
    first, *_, last = [*days, *days]
    if day == PEAK:
        column = next(iter(table.units.values())) if table.load is None else table.load

        def highest(name: str) -> float:
            cells = (_bare(moment.row.cell(column)) for moment in days[name])
            return max((numbers.read(c, name) or 0.0 for c in cells if is_value(c)), default=0.0)

        return max(days, key=highest)
    choices = f"--day {first}, or any up to {last}; --day {PEAK} for that of highest load"
    if day is None:
        raise DayNeeded(
            f"The series covers {len(days):,} days. Choose one with {choices}; or --day {WHOLE}."
        )
    raise InputError(f"The series has no day {quoted(day)}. Use {choices}.")


def _bare(cell: Any) -> Any:
    return cell.removesuffix("%").strip() if isinstance(cell, str) else cell


def _column(
    table: ProfileTable, numbers: Numbers, rows: list[Row], column: int, hours: float
) -> Column:
    title = table.titles[column]
    word, measure = parts(title[:200])
    scale, values = watts(measure), []
    percent = "%" in title or any(str(row.cell(column)).endswith("%") for row in rows)
    for row in rows:
        place, cell = table.place(row, column), _bare(row.cell(column))
        value = numbers.read(cell, place, -2 if percent else scale or 0, is_power=not percent)
        if value is None:
            raise InputError(f"{place}: there is a gap, as this period has no value. Fill it in.")
        if not math.isfinite(value):
            raise InputError(f"{place}: {quoted(cell)} is not a finite number. Correct it.")
        values.append(value / hours if _ENERGY.search(measure) else value)
    if percent or (scale is None and (_SHARE.search(measure) or _SHARE.search(word))):
        return Column(title, values, True)
    return Column(title, values, None if scale is None else False)
