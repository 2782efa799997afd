"""One day of one or several profiles, as numbers on the same periods."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from dermviz.formats.asking.reading import Choice, Reading
from dermviz.formats.imported import naming
from dermviz.formats.profiles.columns import USED
from dermviz.formats.profiles.layout import is_value, split_cell
from dermviz.formats.profiles.periods import Moment, check_even, usual_step
from dermviz.formats.profiles.stamps import DAY, HOUR
from dermviz.formats.tables.fields import SERIES
from dermviz.formats.tables.measures import tens_of
from dermviz.formats.tables.numbers import Numbers
from dermviz.model.caps import Caps
from dermviz.model.day import Day, clock_time, resampled
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted

WHOLE, PEAK = "all", "peak"
# A series of up to a week, with the hour of a clock change, is planned whole unless a day is named.
_WHOLE_UP_TO = 7 * DAY + HOUR


class DayNeeded(InputError):
    """The series is long, and no day of it has been chosen."""


class Column(NamedTuple):
    title: str
    values: list[float]
    is_share: bool | None
    """Or else in MW. None if the table does not say."""


class Track:
    """The periods of one table, or of several of one layout that follow each other."""

    def __init__(self, table: Reading, moments: list[Moment], untimed: bool) -> None:
        self.table, self.moments, self.untimed = table, moments, untimed
        self.used = [table.meanings[n] for n in table.columns(*USED)]
        self.numbers = Numbers((), table.sheet.separator, table.decimal)

    @property
    def days(self) -> dict[str, list[Moment]]:
        days: dict[str, list[Moment]] = defaultdict(list)
        for moment in self.moments:
            days[moment.day].append(moment)
        return dict(days)

    @property
    def span(self) -> int:
        """In seconds."""
        return self.moments[-1].instant - self.moments[0].instant + usual_step(self.moments)

    @property
    def choices(self) -> list[str]:
        """The days to choose from. Numbered hours that run to 25 are one long day, not two."""
        return list(self.days) if self.span > DAY + HOUR else []

    def column(self, meaning: Choice, moments: list[Moment], hours: float) -> Column:
        values, measure = [], meaning.unit
        for moment in moments:
            cell, own = split_cell(moment.row.cell(meaning.column))
            place, measure = moment.table.place(moment.row, meaning.column), own or meaning.unit
            with naming(moment.table.sheet.file):
                value = self.numbers.read(cell, place, tens_of(measure or ""))
                if value is None:
                    raise InputError(
                        f"{place}: there is a gap, as this period has no value. Fill it in."
                    )
                if not math.isfinite(value):
                    raise InputError(f"{place}: {quoted(cell)} is not a finite number. Correct it.")
            is_energy = measure and measure[-1] == "h" and "/" not in measure
            values.append(value * (meaning.factor or 1) / (hours if is_energy else 1))
        is_share = measure in ("%", "p.u.") if measure else None
        return Column(self.table.name(meaning.column), values, is_share)


@dataclass
class Series:
    day: Day
    """Its profile only gives the number of periods."""
    chosen: str
    notes: list[str]
    load: Column | None = None
    areas: dict[str | None, Column] = field(default_factory=dict)
    """The parts of the load. None stands for one that is no area of the grid."""
    of_units: dict[tuple[str, str | None], Column] = field(default_factory=dict)
    """By field and unit. A price without a unit is the grid connection's."""

    def of(self, field: str) -> dict[str | None, Column]:
        return {owner: column for (name, owner), column in self.of_units.items() if name == field}


def series_of(tracks: list[Track], day: str | None, before: Day | None, caps: Caps) -> Series:
    """On the periods of the first track if that has the load, and else on those of `before`."""
    lead, notes = tracks[0], list[str]()
    chosen = _chosen(lead, day)
    moments = lead.days[chosen] if chosen != WHOLE and lead.choices else lead.moments
    step = usual_step(moments if moments[1:] else lead.moments)
    caps.require("the number of periods", len(moments), caps.periods, "Choose one day of them.")
    if moments is not lead.moments and len(moments) * step < DAY - HOUR:
        notes.append(f"The series covers only {len(moments) * step / HOUR:g} hours of that day.")
    start = clock_time(moments[0].seconds / HOUR)
    periods = Day.model_construct(hours=step / HOUR, start=start, profile=(1.0,) * len(moments))
    alike = before and lead.untimed and before.periods == len(moments)
    if before and (alike or not lead.table.columns("load")):
        periods = before
    elif lead.untimed:
        notes.append(
            f"The table gives no times, so each row is taken to last {length_of(periods)}."
        )
    series, loads = Series(periods, chosen, notes), []
    for track in tracks:
        own = moments if track is lead else _beside(track, moments, step, chosen, notes)
        for meaning, column in zip(
            track.used, _on_periods(track, own, periods, notes), strict=True
        ):
            if meaning.field == "load":
                loads.append(column)
                series.areas[None if meaning.owner in series.areas else meaning.owner] = column
            elif series.of_units.setdefault((meaning.field, meaning.owner), column) is not column:
                what = SERIES[meaning.field].title.lower()
                whose = quoted(meaning.owner) if meaning.owner else "the grid connection"
                raise InputError(f"Two files give the {what} of {whose}. Keep one.")
        notes += track.numbers.notes
    if len({bool(each.is_share) for each in loads}) > 1:
        raise InputError("A load in shares cannot be added to one in MW. Give both in one unit.")
    if loads:
        total = [math.fsum(each) for each in zip(*(load.values for load in loads), strict=True)]
        series.load = loads[0]._replace(values=total)
    if loads[1:]:
        notes.append(f"The load is the sum of {listed(load.title for load in loads)}.")
    return series


def length_of(day: Day) -> str:
    return f"{day.hours:g} h" if day.hours >= 1 else f"{day.hours * 60:g} min"


def _chosen(track: Track, day: str | None) -> str:
    days = track.days
    if day in (WHOLE, *days):
        return str(day)
    if (day is None and track.span <= _WHOLE_UP_TO) or (day == PEAK and not track.choices):
        return WHOLE
    if day == PEAK:
        columns = track.table.columns("load") or [track.used[0].column]

        def total(moment: Moment) -> float:
            cells = (split_cell(moment.row.cell(column))[0] for column in columns)
            return sum(track.numbers.read(c, moment.place) or 0.0 for c in cells if is_value(c))

        return max(track.moments, key=total).day
    first, *_, last = [*days, *days]
    file = track.table.sheet.file
    choices = f"--day {first}, or any up to {last}; --day {PEAK} for that of highest load"
    if day is None:
        raise DayNeeded(
            f"{file}: The series covers {len(days):,} days. "
            f"Choose one with {choices}; or --day {WHOLE}."
        )
    raise InputError(f"{file}: The series has no day {quoted(day)}. Use {choices}.")


def _beside(
    track: Track, lead: list[Moment], step: int, day: str, notes: list[str]
) -> list[Moment]:
    """The periods of another file that go with those of the first."""
    own, file = track.moments, track.table.sheet.file
    if own[0].date and lead[0].date:
        if own[0].offset is not None and (offset := lead[0].offset) is not None:
            own = [
                m._replace(seconds=m.seconds + offset - (m.offset or 0), offset=offset) for m in own
            ]
        begin, end = lead[0].local - usual_step(own), lead[-1].local + step
        # The 25th numbered hour of the day before is not the first of this one.
        other = track.days.keys() - {moment.day for moment in lead} if own[0].counted else ()
        if within := [m for m in own if begin < m.local < end and m.day not in other]:
            return within
        if track.choices:
            raise InputError(f"{file}: The series has no day {lead[0].day}, as the load has.")
        notes.append(f"{file} is of another date, and is used at the same times of day.")
    return track.days.get(day, own) if track.choices else own


def _on_periods(track: Track, own: list[Moment], day: Day, notes: list[str]) -> list[Column]:
    """Means over the day's periods, by the clock. A whole day is repeated where it must be."""
    step, file = usual_step(own if own[1:] else track.moments), track.table.sheet.file
    check_even(own, step, notes)
    hours, start = step / HOUR, own[0].seconds % DAY / HOUR
    same = math.isclose(hours, day.hours) and clock_time(start) == day.start
    if len(own) == day.periods and (same or track.untimed):
        return [track.column(meaning, own, day.hours) for meaning in track.used]
    length, late = len(own) * hours, (day.start_hour - start) % 24
    repeats = length == 24 or (not own[0].date and not length % 24)
    if not (length >= late + day.length - 1e-6 or repeats) or length > 2 * max(day.length, 24):
        raise InputError(
            f"{file} covers {length:g} hours from {clock_time(start)}, and the load "
            f"{day.length:g} from {day.start}. Give both for the same hours, or choose a day."
        )
    how = "repeated over" if length < day.length else "fitted to"
    notes.append(f"The values in {file} are {how} the load's periods, by the time of day.")
    columns = (track.column(meaning, own, hours) for meaning in track.used)
    return [
        c._replace(values=[*resampled(c.values, hours, day, day.start_hour - late)])
        for c in columns
    ]
