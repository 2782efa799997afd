"""Which columns of the profiles hold the load. A price, a solar series or a part is never taken
for it without asking."""

import re

import numpy as np

from dermviz.formats.asking.choices import scope_of
from dermviz.formats.asking.reading import Choice
from dermviz.formats.imported import naming
from dermviz.formats.profiles.columns import Columns
from dermviz.formats.profiles.words import (
    FORECAST,
    LOAD,
    TOTAL,
    ZONE,
    is_no_load,
    is_plain_load,
    words,
)
from dermviz.formats.tables.fields import PRICES
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted

# A total may be rounded. One that is further from the sum of its parts may still include losses.
_ROUNDING, _LOSSES = 0.005, 0.15
# A series that is 0 for more than this share of the time looks like solar output.
_MOST_ZEROS = 0.25


def find_load(files: list[Columns], has_day: bool) -> None:
    """Unless the user has named it. A day that has a load needs no other, nor does a price that
    the user has named."""
    tables = [each.table for each in files]
    for table in tables if tables[1:] else ():
        table.scope = scope_of(table.sheet)
    for each in files if not any(table.columns("load") for table in tables) else ():
        if _named(each, _candidates(each)) or (each.context.of_load and _is_bare(each)):
            _choose(each)
    if any(table.columns("load") or table.questions for table in tables):
        return
    has_day |= any(choice.field in PRICES for table in tables for choice in table.told)
    bare = [each for each in files if _is_bare(each)]
    unnamed = list(filter(_has_bare_power, files)) if has_day and bare != files else bare or files
    for each in unnamed:
        _choose(each)
    # A file of something else need not be asked about, once another has the load.
    for each in unnamed if any(table.columns("load") for table in tables) else ():
        each.table.questions.clear()


def beside_the_load(file: Columns) -> list[int]:
    """The unused columns that are its forecasts, or the zones of which it is the total."""
    table, used = file.table, file.table.columns("load")
    unused = [n for n in file.open if used and n not in table.meanings]
    if unused and used == _total_of(file, [*used, *unused]):
        return unused
    titles = {n: table.titles[n] for n in unused}
    return [n for n in unused if FORECAST.search(words(titles[n])) and not is_no_load(titles[n])]


def _is_bare(file: Columns) -> bool:
    table = file.table
    return not table.columns("available") and bool(file.open or not table.columns(*PRICES))


def _has_bare_power(file: Columns) -> bool:
    """Whether a column is headed by nothing but a unit of power, such as kW."""
    return any(re.fullmatch("[kmg]wh?", words(file.table.titles[n])) for n in file.open)


def _candidates(file: Columns) -> list[int]:
    possible = [n for n in file.open if not is_no_load(file.table.titles[n])]
    return [n for n in possible if not FORECAST.search(words(file.table.titles[n]))] or possible


def _named(file: Columns, columns: list[int]) -> list[int]:
    return [n for n in columns if LOAD.search(words(file.table.titles[n]))]


def _begins_plainly(title: str) -> bool:
    return is_plain_load(re.split(r"[(\[]", title)[0])


def _choose(file: Columns) -> None:
    table, titles, candidates = file.table, file.table.titles, _candidates(file)
    named = _named(file, candidates)
    found = (
        [n for n in named if is_plain_load(titles[n])]
        or [n for n in named if _begins_plainly(titles[n])]
        or _total_of(file, candidates)
        or named
        or candidates
    )
    totals = [n for n in found if TOTAL.search(words(titles[n]))]
    found = totals if len(totals) == 1 else found
    options = [*dict.fromkeys(found + (candidates or file.open))] or table.columns(*PRICES)
    if not options:
        with naming(table.sheet.file):
            raise InputError("No column holds a load. Add one, or name it: --column load=HEADER.")
    others = f"No column is a load: {listed(map(table.name, options))} must be something else."
    if doubt := _doubt(file, found, candidates) if found else others:
        together = [table.answer("Add them up", "load", *found)] if 1 < len(found) < 100 else []
        table.ask(doubt, options, *(table.use("load", n) for n in options[:5]), *together)
        return
    table.meanings |= {n: Choice("load", n) for n in found}
    if not found[1:] and (file.open[1:] or not is_plain_load(titles[found[0]])):
        table.notes.append(f"The load is the column {table.quoted(found[0])}.")


def _doubt(file: Columns, found: list[int], candidates: list[int]) -> str:
    """Why these columns, added up, may not be the load; empty if they are."""
    names, values = [file.table.name(n) for n in found], file.values(found)
    named = _named(file, candidates)
    if found[1:]:
        zones = file.layout.of_zones or all(t.isdecimal() or ZONE.search(words(t)) for t in names)
        zones = zones or all(map(file.area_of, found))
        if not zones or _total_of(file, found, _LOSSES):
            return f"Any of the columns {listed(names)} could be the load."
    elif named and not _begins_plainly(names[0]) and found != _total_of(file, candidates):
        unnamed = file.values([n for n in candidates if n not in named])
        if (unnamed > values).all(axis=1).any():
            return f"{quoted(names[0])} may be only a part of the load."
    of_areas = found[1:] and all(map(file.area_of, found))
    dark = (values == 0).mean() > _MOST_ZEROS and not file.context.of_load
    if not (named or of_areas) and (
        dark or file.context.of_other or not (_is_bare(file) or _has_bare_power(file))
    ):
        return f"Nothing says that {quoted(names[0])} is a load, and it may be something else."
    return ""


def _total_of(file: Columns, columns: list[int], tolerance: float = _ROUNDING) -> list[int]:
    """The column that is the sum of the others, if one is."""
    values = file.values(columns if columns[2:] else [])
    adds_up = np.isclose(values.sum(axis=0) - values, values, rtol=tolerance, atol=0).all(axis=1)
    return [columns[at] for at in np.flatnonzero(adds_up & values.any(axis=1))[:1]]
