"""A profile's file as the day of a scenario."""

from collections.abc import Sequence
from contextlib import suppress

from dermviz.formats.profiles.applying import Profiled, peak_in_mw, with_series
from dermviz.formats.profiles.columns import (
    EXPECTED,
    ProfileTable,
    looks_like_a_profile,
    profile_table,
)
from dermviz.formats.profiles.series import series_of
from dermviz.formats.profiles.times import moments_of
from dermviz.formats.reading import (
    ZIP,
    Upload,
    check_file_size,
    check_options,
    is_no_table,
    naming,
    refuse_other_kinds,
)
from dermviz.formats.saved.day_sheets import PROFILES
from dermviz.formats.tables.delimited import read_delimited
from dermviz.formats.tables.xlsx import read_xlsx
from dermviz.formats.text import decode
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scenario import Scenario


def read_profile(
    upload: Upload,
    scenario: Scenario,
    *,
    day: str | None = None,
    peak: float | None = None,
    caps: Caps = LOCAL,
) -> Profiled:
    """The scenario with the day in this table. `day` chooses one of a longer series."""
    check_options(peak, None)
    with naming(upload):
        series = series_of(_table(upload, [unit.id for unit in scenario.units], caps), day, caps)
        return with_series(scenario, series, caps, peak)


def peak_of_profile(upload: Upload, day: str | None, caps: Caps = LOCAL) -> float | None:
    """The highest load in MW, if the table tells that by itself."""
    with suppress(InputError):
        load = series_of(_table(upload, [], caps), day, caps).load
        return peak_in_mw(load) if load else None
    return None


def days_in(upload: Upload, scenario: Scenario, caps: Caps) -> list[str]:
    """The days of a series to choose from; none if its times cannot be read."""
    with suppress(InputError):
        table = _table(upload, [unit.id for unit in scenario.units], caps)
        days = list(dict.fromkeys(moment.day for moment in moments_of(table, [])[0]))
        return days if days[1:] else []
    return []


def _table(upload: Upload, ids: Sequence[str], caps: Caps) -> ProfileTable:
    check_file_size(len(upload.content), caps)
    refuse_other_kinds(upload.content)
    notes: list[str] = []
    if upload.content.startswith(ZIP):
        sheets = read_xlsx(upload.content, caps)
    else:
        text, notes = decode(upload.content)
        if is_no_table(text):
            raise InputError(f"This is no table. {EXPECTED}")
        _check_rows(text.count("\n") - 1, caps)
        sheets = [read_delimited(text, caps)]
    if not (filled := [sheet for sheet in sheets if sheet.rows]):
        raise InputError(f"The file is empty. {EXPECTED}")
    sheet = max(filled, key=lambda each: (each.title == PROFILES, looks_like_a_profile(each)))
    _check_rows(len(sheet.rows) - 1, caps)
    if filled[1:]:
        notes.append(f"The profile is taken from the sheet {quoted(sheet.title)}.")
    table = profile_table(sheet, ids)
    table.notes.extend(notes)
    return table


def _check_rows(rows: int, caps: Caps) -> None:
    remedy = "Keep only the days that you want to plan."
    caps.require("the number of a profile's rows", rows, caps.profile_rows, remedy)
