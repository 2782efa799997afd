"""Brings a profile's table into one shape: a header, and below it a row for each period."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from dermviz.formats.profiles.stamps import stamp_of
from dermviz.formats.profiles.words import LOAD, ZONE, is_plain_load, is_time, words
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import measure_in, price_measure_in
from dermviz.formats.tables.numbers import is_number
from dermviz.formats.tables.sheet import Row, Sheet, require_cells
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed

EXPECTED = "A profile has a row for each period, under a header such as: time, load."

_SUMMARY = re.compile(r"\W*(total|sum|mean|average|avg|max|min|peak|note|source)", re.IGNORECASE)
_SURELY_TIME = re.compile("time|hour|date|period|interval|^he$")
_OF_THE_DAY = re.compile("time|hour|period|interval|^h[erb]?$")
_PERIOD_TITLE = re.compile(r"(?:h[a-z ._]{0,12}|p[a-z ]{0,6})?\d\d?[*a-z]?|\d\d?:\d\d.*", re.I)
_WITH_UNIT = re.compile(r"(.{0,60}\d) ?(%|[kmg]?wh?|([^\d\s]{0,6}/[km]wh|p|ct|¢))", re.IGNORECASE)
_ROWS_SEARCHED = 60
# A table wider than this and than it is long has its periods in columns.
_WIDEST_UPRIGHT = 11
_FEWEST_HOURS = 23


@dataclass
class Layout:
    titles: list[str]
    rows: list[Row]
    remarks: list[str]
    """Titles and comments, which may say what the numbers are."""
    notes: list[str]
    of_zones: bool = False
    """Whether the columns were made from rows that are known to be zones."""


def split_cell(cell: Any) -> tuple[Any, str]:
    """ "12 kWh" gives ("12", "kWh")."""
    found = isinstance(cell, str) and not cell[-1:].isdigit() and _WITH_UNIT.fullmatch(cell)
    if found and found[3]:
        # Cents alone are for a kWh.
        return found[1], price_measure_in(found[3]) or "ct/kWh"
    return (found[1], measure_in(found[2])) if found else (cell, "")


def is_value(cell: Any) -> bool:
    return is_number(split_cell(cell)[0])


def runs_in_time(sheet: Sheet) -> bool:
    """Whether its rows begin with times of day, or its header with a word for them."""
    rows = [row for row in sheet.rows[:_ROWS_SEARCHED] if row.filled[1:]]
    body = [row for row in rows if any(map(is_value, row.cells))]
    clocks = {stamp.seconds for row in body if (stamp := stamp_of(row.filled[0]))}
    first = str(rows[0].filled[0]) if rows and len(rows[0].cells) >= len(rows[-1].filled) else ""
    timed = is_time(first) and bool(_OF_THE_DAY.search(words(first))) and len(first) > 1
    return len(clocks) > 1 or (timed and len(body) > 1)


def looks_like_a_profile(sheet: Sheet) -> bool:
    """By a header with a load or a time, a first column of times, or numbers in a single line."""
    rows = _upright(sheet).rows[:_ROWS_SEARCHED]
    body = [row for row in rows if any(map(is_value, row.cells))]
    if any(_period_columns([str(cell) for cell in row.cells]) for row in rows[:10]):
        return True
    labels = [row.filled[0] for row in body]
    named = not any(is_value(label) or stamp_of(label) for label in labels[:2])
    if len(body) < 2 or (named and len({*labels}) == len(labels)):
        return False
    titles = [str(cell) for row in rows if row not in body or row is body[0] for cell in row.filled]
    if any(is_plain_load(t) or (is_time(t) and _SURELY_TIME.search(words(t))) for t in titles):
        return True
    return all(len(row.filled) == 1 or any(map(stamp_of, row.cells)) for row in body[:-1])


def layout_of(sheet: Sheet, names_a_unit: Callable[[str], Any], caps: Caps) -> Layout:
    sheet = _upright(sheet)
    _check_width(max(len(row.cells) for row in sheet.rows), caps)
    layout = _header_and_rows(sheet, names_a_unit)
    _unfold_days(layout, caps)
    _spread_zones(layout, sheet)
    _check_width(len(layout.titles), caps)
    return layout


def _check_width(columns: int, caps: Caps) -> None:
    caps.require("the number of columns", columns, 2 * caps.units, "Drop some.")


def time_columns(titles: list[str], rows: list[Row]) -> list[int]:
    return [n for n, title in enumerate(titles) if is_time(title) or stamp_of(rows[0].cell(n))]


def _header_and_rows(sheet: Sheet, names_a_unit: Callable[[str], Any]) -> Layout:
    def known(row: Row) -> int:
        texts = [c for c in row.cells if isinstance(c, str) and len(c) < 80 and not is_value(c)]
        is_data = any(map(is_value, row.cells)) and any(map(stamp_of, row.cells))
        if is_data or (len(row.cells) < 2 and any(each.cells[2:] for each in top[-1:])):
            return 0
        return sum(bool(is_time(t) or LOAD.search(words(t)) or names_a_unit(t)) for t in texts)

    top = sheet.rows[:_ROWS_SEARCHED]
    first = next((n for n, row in enumerate(top) if _is_data(row)), 0)
    # A column of labels such as "Actual load" would make every row look like a header.
    header = max(top, key=lambda row: (known(row), len(row.filled)))
    is_title = len(header.filled) == 1 < len(top[first - 1].filled) and header in top[: first - 1]
    if not known(header) or (first and is_title):
        header = top[first - 1] if first else Row(0, [])
    body = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    titles = [sheet.name(cell) for cell in header.cells]
    if body and not _is_data(body[0]) and not _is_remark(body[0]):
        under = [str(cell).strip("()[]") for cell in body.pop(0).cells] + [""] * len(titles)
        titles = [f"{t} ({m})" if m else t for t, m in zip(titles, under, strict=False)]
    below = {row.number: row for row in body if _is_remark(row)}
    if body and not any(is_value(cell) or stamp_of(cell) for cell in body[-1].cells):
        below[body[-1].number] = body[-1]
    if not (rows := [row for row in body if row.number not in below]):
        raise InputError(f"There are no rows of numbers. {EXPECTED}")
    skipped = [f"{row.number}: {row.filled[0]}" for row in below.values()]
    notes = [f"Rows skipped: {listed(skipped)}."] if skipped else []
    if len(titles) == 1 and sheet.separator == "," and not any(row.cells[2:] for row in rows):
        # One column with decimal commas has been split at them.
        rows = [Row(row.number, [",".join(row.cells)]) for row in rows]
    for row in rows if header.number and sheet.separator else ():
        if any(map(is_value, row.cells[len(titles) :])):
            raise InputError(
                f"{sheet.place(row)} has {len(row.cells)} cells, and the header {len(titles)}. "
                "Put quotes round any number that contains the separator."
            )
    titles += [""] * (max(len(row.cells) for row in rows) - len(titles))
    above = [row for row in top if row.number < header.number]
    remarks = [", ".join(map(str, row.filled))[:300] for row in [*above, *below.values()][:99]]
    return Layout(titles, rows, remarks, notes)


def _is_data(row: Row) -> bool:
    return any(map(is_value, row.cells)) or bool(stamp_of(row.filled[0]))


def _is_remark(row: Row) -> bool:
    first = row.filled[0]
    if not isinstance(first, str) or first[:1].isdigit() or is_value(first) or stamp_of(first):
        return False
    summary = _SUMMARY.match(first) and not any(map(stamp_of, row.cells))
    return bool(summary) or first[0] == "#" or (len(row.filled) == 1 and len(first.split()) > 1)


def _upright(sheet: Sheet) -> Sheet:
    """Turns a table whose periods run across, with a row for each series."""
    width = max((len(row.filled) for row in sheet.rows), default=0)
    in_a_line = len(sheet.rows) == 1 and all(map(is_value, sheet.rows[0].filled[1:])) and width > 2
    if not in_a_line and (width <= _WIDEST_UPRIGHT or width <= 2 * len(sheet.rows)):
        return sheet
    first, last = sheet.rows[0], sheet.rows[-1]
    across = all(is_value(cell) or stamp_of(cell) for cell in first.cells[1:] if cell != "")
    if not across or not first.filled[1:] or any(map(stamp_of, last.cells[:2])):
        return sheet
    columns = range(max(len(row.cells) for row in sheet.rows))
    turned = [Row(n + 1, [row.cell(n) for row in sheet.rows]) for n in columns]
    return replace(sheet, rows=[row for row in turned if row.filled])


def _period_columns(titles: list[str]) -> list[int]:
    """The columns of a table with a day in each row; none for any other table."""
    periods = [n for n, title in enumerate(titles) if _PERIOD_TITLE.fullmatch(title[:40])]
    others = [words(t) for t in titles if not _PERIOD_TITLE.fullmatch(t[:40]) and is_time(t)]
    by_day = others and not any(_OF_THE_DAY.search(each) for each in others)
    return periods if by_day and len(periods) >= _FEWEST_HOURS else []


def _unfold_days(layout: Layout, caps: Caps) -> None:
    titles = layout.titles
    if not (periods := _period_columns(titles)):
        return
    beside = sorted({*range(len(titles))} - {*periods})
    # Before the periods stand the date and what the row is of. After them, totals.
    sums = [n for n in beside if not is_time(titles[n]) and is_value(layout.rows[0].cell(n))]
    sums = [n for n in sums if n > periods[0] or _SUMMARY.match(titles[n])]
    lead = [n for n in beside if n not in sums]
    require_cells(len(layout.rows) * len(periods) * len(lead) // 2, caps)
    if sums:
        layout.notes.append(f"Columns not used: {listed(titles[n] for n in sums)}.")
    layout.notes.append(f"Each row is a day, with {len(periods)} periods.")
    layout.titles = [*(titles[n] for n in lead), "period", "value"]
    days, layout.rows = layout.rows, []
    for row in days:
        # A meter's number is a name, and no series.
        cells = [(row.cell(n), is_value(row.cell(n)) and not is_time(titles[n])) for n in lead]
        about = [f"#{cell}" if is_name else cell for cell, is_name in cells]
        layout.rows += [Row(row.number, [*about, titles[n], row.cell(n)]) for n in periods]


def _spread_zones(layout: Layout, sheet: Sheet) -> None:
    """Where each time has several rows, each zone or series gets columns of its own."""
    titles, rows = layout.titles, layout.rows
    time = time_columns(titles, rows)
    moments = [tuple(map(row.cell, time)) for row in rows]
    if not time or 3 * len({*moments}) > 2 * len(rows):
        return
    others = [n for n in range(len(titles)) if n not in time]

    def tells_apart(column: int) -> bool:
        labels = [row.cell(column) for row in rows]
        # The hour that is repeated in autumn may come twice.
        apart = len({*zip(moments, labels, strict=True)}) > 0.9 * len(rows)
        return apart and len({*labels}) * len({*moments}) <= 2 * len(rows) and len({*moments}) > 1

    def wordiness(column: int) -> int:
        return 0 if is_value(cell := rows[0].cell(column)) else len(str(cell))

    label = max(filter(tells_apart, others), key=wordiness, default=None)
    if label is None:
        return
    by_label: dict[str, dict[Any, Row]] = defaultdict(dict)
    seen: Counter[Any] = Counter()
    for moment, row in zip(moments, rows, strict=True):
        seen[moment, name := sheet.name(row.cell(label))] += 1
        by_label[name][moment, seen[moment, name]] = row
    numeric = [n for n in others if n != label and any(is_value(r.cell(n)) for r in rows[:999])]
    varying = [
        n for n in numeric if len({(r.cell(label), r.cell(n)) for r in rows}) > len(by_label)
    ]
    values = varying or numeric[-1:]
    layout.titles = [titles[n] for n in time]
    for name, own in by_label.items():
        texts = (str(cell) for cell in next(iter(own.values())).cells if cell != name)
        measure = next((f" ({t})" for t in texts if measure_in(t) and not is_value(t)), "")
        layout.titles += [f"{name}: {titles[n]}{measure * (not values[1:])}" for n in values]
    first_rows = {key: row for own in by_label.values() for key, row in own.items()}
    blank = Row(0, [])
    layout.rows = [
        Row(
            row.number,
            [*key[0], *(o.get(key, blank).cell(n) for o in by_label.values() for n in values)],
        )
        for key, row in sorted(first_rows.items(), key=lambda item: item[1].number)
    ]
    layout.of_zones = bool(ZONE.search(words(titles[label]))) or parts(titles[label])[0] == "name"
    layout.notes.append(f"Each of {listed(by_label)} has rows of its own, and is read as a column.")
