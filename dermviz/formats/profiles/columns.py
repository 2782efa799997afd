"""Finds a profile's header, and what each of its columns holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from dermviz.formats.network import loosely
from dermviz.formats.profiles.stamps import stamp_of
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.numbers import is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted

EXPECTED = "A profile has a row for each period, under a header such as: time, load."

_TIME = re.compile(
    r"(utc|cet|local|start)?(time|date|datetime|timestamp|snapshots?|zeit|uhrzeit|datum|mtu)"
    r"(stamp|utc|local|cet|start|from|ofday|beginning\w*|ending\w*)?"
    r"|(hour|interval|period|settlementperiod|stunde|heure|hora)s?(end|ending|beginning|start|ofday)?"
    r"|year|month|day|minutes?|min|he|hb|hr|h|t|step|timestep|index|start|from|settlementdate"
)
_LOAD = re.compile(r"load|demand|consumption|verbrauch|^last$|^pd$|^profile$|^charge$")
_PLAIN_LOAD = re.compile(r"(total|system|actual)*(load|demand)(actual|total|profile)?|profile")
_OF_A_UNIT = re.compile(
    r"(available|availability|avail|share|profile|output|cf|capacityfactor|pu)$"
)
_SUMMARY = re.compile(r"\W*(total|sum|mean|average|avg|max|min|peak|note|source)", re.IGNORECASE)
_SURELY_TIME = "time", "hour", "timestamp", "datetime", "date", "period"
_ROWS_SEARCHED = 60
# A table wider than this and than it is long has its periods in columns.
_WIDEST_UPRIGHT = 11


@dataclass(frozen=True)
class ProfileTable:
    sheet: Sheet
    titles: list[str]
    rows: list[Row]
    time: list[int]
    load: int | None
    units: dict[str, int]
    notes: list[str]

    def place(self, row: Row, column: int) -> str:
        title = self.titles[column]
        return self.sheet.place(row) + (f", column {quoted(title)}" if title else "")


def is_value(cell: Any) -> bool:
    return is_number(cell.removesuffix("%").strip() if isinstance(cell, str) else cell)


def looks_like_a_profile(sheet: Sheet) -> bool:
    """By a header with a load or a time, a first column of times, or numbers in a single line."""
    rows = _upright(sheet).rows[:_ROWS_SEARCHED]
    body = [row for row in rows if any(map(is_value, row.cells))]
    if len(body) < 2:
        return False
    labels = [row.filled[0] for row in body]
    named = not any(is_value(label) or stamp_of(label) for label in labels[:2])
    if named and len({*labels}) == len(labels):
        return False
    words = [parts(str(c)[:80])[0] for row in rows if row not in body for c in row.filled]
    if any(_PLAIN_LOAD.fullmatch(word) or word in _SURELY_TIME for word in words):
        return True
    return all(len(row.filled) == 1 or stamp_of(row.filled[0]) for row in body[:-1])


def profile_table(sheet: Sheet, ids: Sequence[str]) -> ProfileTable:
    sheet = _upright(sheet)
    names = {loosely(id): id for id in ids} | {id: id for id in ids}
    bare = {parts(id)[0]: id for id in ids if parts(id)[0]}

    def unit_in(title: str) -> str | None:
        word = parts(title[:200])[0]
        if exact := names.get(title) or names.get(loosely(title)):
            return exact
        return bare.get(word) or bare.get(_OF_A_UNIT.sub("", word))

    titles, rows, notes = _header_and_rows(sheet, unit_in)
    words = [parts(title[:200])[0] for title in titles]
    units: dict[str, int] = {}
    for column, title in enumerate(titles):
        reserved = _PLAIN_LOAD.fullmatch(words[column]) or (
            not column and _TIME.fullmatch(words[0])
        )
        if (id := not reserved and unit_in(title)) and units.setdefault(id, column) != column:
            raise InputError(f"Two columns stand for the unit {quoted(id)}. Keep one.")
    if blank := [id for id, column in units.items() if all(row.cell(column) == "" for row in rows)]:
        notes.append(f"The columns of {listed(blank)} are empty, and are not used.")
        units = {id: column for id, column in units.items() if id not in blank}
    rest = [n for n in range(len(titles)) if n not in units.values()]
    rest = [n for n in rest if any(row.cell(n) != "" for row in rows)]
    time = [n for n in rest if _TIME.fullmatch(words[n]) or stamp_of(rows[0].cell(n))]
    numeric = [n for n in rest if n not in time and any(is_value(row.cell(n)) for row in rows)]
    if not time and numeric[:1] == [0] and (numeric[1:] or units) and _counts(words[0], rows):
        time = [numeric.pop(0)]
    load = _load(titles, words, numeric, needed=not units)
    if unused := [titles[n] or f"number {n + 1}" for n in rest if n not in time and n != load]:
        notes.append(f"Columns that name no unit, and are not used: {listed(unused)}.")
    return ProfileTable(sheet, titles, rows, time, load, units, notes)


def _counts(word: str, rows: list[Row]) -> bool:
    return not _LOAD.search(word) and str(rows[0].cell(0)) in ("0", "1", "0.0", "1.0")


def _load(titles: list[str], words: list[str], numeric: list[int], *, needed: bool) -> int | None:
    loads = [n for n in numeric if _LOAD.search(words[n])]
    for found in (
        [n for n in loads if _PLAIN_LOAD.fullmatch(words[n])],
        [n for n in loads if "forecast" not in words[n]],
        loads,
        numeric if needed else [],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            names = listed(titles[n] or f"number {n + 1}" for n in found)
            raise InputError(f'Any of the columns {names} could be the load. Call just one "load".')
    if needed:
        raise InputError(f"No column holds a load. {EXPECTED}")
    return None


def _header_and_rows(sheet: Sheet, unit_in: Any) -> tuple[list[str], list[Row], list[str]]:
    def is_data(row: Row) -> bool:
        return any(map(is_value, row.cells)) and not known(row)

    def known(row: Row) -> int:
        texts = [cell for cell in row.cells if isinstance(cell, str) and not is_value(cell)]
        words = [parts(text[:200])[0] for text in texts if len(text) < 80]
        found = sum(bool(_TIME.fullmatch(word) or _LOAD.search(word)) for word in words)
        return found + sum(bool(unit_in(text)) for text in texts)

    top = sheet.rows[:_ROWS_SEARCHED]
    header = max(reversed(top), key=lambda row: (known(row), len(row.filled)))
    # A column of labels such as "Actual load" would make every row look like a header.
    header = next(
        row for row in top if (known(row), len(row.filled)) == (known(header), len(header.filled))
    )
    if not known(header):
        first = next((n for n, row in enumerate(top) if is_data(row) or stamp_of(row.cells[0])), 0)
        header = top[first - 1] if first else Row(0, [])
    body = [row for row in sheet.rows if row.number > header.number and row.cells != header.cells]
    titles = [sheet.name(cell) for cell in header.cells]
    if (
        body
        and not any(map(is_value, body[0].cells))
        and not stamp_of(body[0].filled[0])
        and not _is_remark(body[0])
    ):
        under, *body = body
        titles = [
            f"{t} ({m})" if (m := str(under.cell(n)).strip("()[]")) else t
            for n, t in enumerate(titles)
        ]
    remarks = {row.number: row.filled[0] for row in body if _is_remark(row)}
    rows = [row for row in body if row.number not in remarks]
    if not rows:
        raise InputError(f"There are no rows of numbers. {EXPECTED}")
    skipped = [f"{number}: {text}" for number, text in remarks.items()]
    notes = [f"Rows skipped: {listed(skipped)}."] if skipped else []
    if len(titles) == 1 and sheet.separator == "," and not any(row.cells[2:] for row in rows):
        # One column with decimal commas has been split at them.
        rows = [Row(row.number, [",".join(row.cells)]) for row in rows]
    width = max(len(row.cells) for row in rows)
    for row in rows if header.number and sheet.separator else ():
        if any(map(is_value, row.cells[len(titles) :])):
            raise InputError(
                f"{sheet.place(row)} has {len(row.cells)} cells, and the header {len(titles)}. "
                "Put quotes round any number that contains the separator."
            )
    return titles + [""] * (width - len(titles)), rows, notes


def _is_remark(row: Row) -> bool:
    first = row.filled[0]
    if not isinstance(first, str) or is_value(first) or stamp_of(first):
        return False
    wordy = len(row.filled) == 1 and len(first.split()) > 1
    return wordy or first.startswith("#") or bool(_SUMMARY.match(first))


def _upright(sheet: Sheet) -> Sheet:
    width = max((len(row.filled) for row in sheet.rows), default=0)
    in_a_line = len(sheet.rows) == 1 and all(map(is_value, sheet.rows[0].filled[1:])) and width > 2
    if not in_a_line and (width <= _WIDEST_UPRIGHT or width <= 2 * len(sheet.rows)):
        return sheet
    if not all(map(is_value, sheet.rows[0].filled[1:])) and not stamp_of(sheet.rows[0].filled[-1]):
        return sheet
    columns = range(max(len(row.cells) for row in sheet.rows))
    turned = [Row(n + 1, [row.cell(n) for row in sheet.rows]) for n in columns]
    return replace(sheet, rows=[row for row in turned if row.filled])
