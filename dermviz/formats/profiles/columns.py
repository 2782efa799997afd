"""What each column of a profile holds, apart from the load, and in which unit."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from dermviz.formats.asking.choices import Choices
from dermviz.formats.asking.reading import IGNORE, Answer, Choice
from dermviz.formats.network import loosely
from dermviz.formats.profiles.context import Context
from dermviz.formats.profiles.layout import is_value, layout_of, split_cell, time_columns
from dermviz.formats.profiles.words import (
    BUYING,
    END,
    LOAD,
    PRICE,
    SELLING,
    START,
    ZONE,
    is_plain_load,
    is_price,
    words,
)
from dermviz.formats.tables.fields import PRICES
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import measure_in
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Sheet
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError, suggestion
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut
from dermviz.model.units import Unit

USED = ("load", "available", *PRICES)
_OF_A_UNIT = re.compile("(available|availability|avail|share|profile|output|cf|capacityfactor|pu)$")
_SCALED = re.compile(r"(?<!\d)10+(?!\d| ?min)|000|thousand|million|/ ?(?:d|y|month)")
_BRACKETS = re.compile(r"[(\[].*")
_SAMPLE, _LIKELY = 500, ("MW", "kW")


def _area_name(title: str) -> str:
    """ "Area 1 load (MW)" gives "1"."""
    name = ZONE.sub(
        "", LOAD.sub("", words(re.sub(r"(?<=[a-z])(?=\d)", " ", _BRACKETS.sub("", title[:200]))))
    )
    return re.sub(r"\b[kmg]wh?\b| ", "", name) or title


class Columns:
    """`open` are the columns of numbers that have no meaning yet. One of them may be the load."""

    def __init__(
        self, sheet: Sheet, units: Sequence[Unit], areas: set[str], choices: Choices, caps: Caps
    ) -> None:
        uses = Counter(unit.name for unit in units)
        names = {u.name: u.id for u in units if u.name and uses[u.name] == 1}
        names |= {unit.id: unit.id for unit in units}
        self._ids = {loosely(name): id for name, id in names.items()} | names
        self._bare = {parts(name)[0]: id for name, id in names.items() if parts(name)[0]}
        self._areas = {_area_name(area): area for area in areas}
        self.layout = layout = layout_of(sheet, self._unit_in, caps)
        self.table = table = choices.open(sheet, "profile", layout.titles, layout.rows)
        if not table.rows:
            raise InputError("No row is left. Keep some.")
        table.notes += layout.notes
        titles, rows = table.titles, table.rows
        table.meanings = {c.column: c._replace(owner=self._named(c.owner)) for c in table.told}
        filled = {n for n in range(len(titles)) if any(row.cell(n) != "" for row in rows)}
        time = [n for n in time_columns(titles, rows) if not n or not self._unit_in(titles[n])]
        counts = str(rows[0].cell(0)) in ("0", "1", "0.0", "1.0") and len(filled) > 1
        if not time and counts and not LOAD.search(words(titles[0])):
            time = [] if self._unit_in(titles[0]) else [0]
        for n in filled.intersection(time) - table.meanings.keys():
            ends = END.search(words(titles[n])) and not START.search(words(titles[n]))
            table.meanings[n] = Choice("time_end" if ends else "time", n)
        rest = sorted(filled - table.meanings.keys())
        numeric = {n for n in rest if any(is_value(row.cell(n)) for row in rows)}
        self.context = Context(table, layout.remarks, [n for n in rest if n not in numeric])
        self._find_prices_and_units(sorted(numeric))
        self.open = sorted(numeric - table.meanings.keys())

    def _unit_in(self, title: str) -> str | None:
        for name in (title, title.rpartition(": ")[0]):
            word = parts(name[:200])[0]
            exact = self._ids.get(name) or self._ids.get(loosely(name))
            if id := exact or self._bare.get(word) or self._bare.get(_OF_A_UNIT.sub("", word)):
                return id
        return None

    def area_of(self, column: int) -> str | None:
        return self._areas.get(_area_name(self.table.titles[column]))

    def _named(self, name: str | None) -> str | None:
        if name and not (id := self._ids.get(name) or self._ids.get(loosely(name))):
            hint = suggestion(name, self._ids.values())
            raise InputError(f"There is no unit {quoted(name)}.{hint}")
        return name and id

    def _find_prices_and_units(self, columns: list[int]) -> None:
        table, context, found = self.table, self.context, dict[str, int]()
        told = {choice.owner for choice in table.told if choice.field == "available"}
        for n in columns:
            id = None if is_plain_load(table.titles[n]) else self._unit_in(table.titles[n])
            title = table.titles[n].replace(id or "", "", 1)
            measure = context.measure_of(n, title)
            unsaid = not (measure or context.of_load or LOAD.search(words(title)))
            if measure == "$" or is_price(title) or (unsaid and context.of_prices):
                field = "export_price" if SELLING.search(words(title)) else "price"
                rest = words(_BRACKETS.sub("", table.titles[n][:200]))
                for pattern in (PRICE, SELLING, BUYING):
                    rest = pattern.sub("", rest)
                table.meanings[n] = Choice(field, n, owner=id or self._unit_in(rest.strip()))
            elif id and id not in told:
                table.meanings[n] = Choice("available", n, owner=id)
                if (twin := found.setdefault(id, n)) != n:
                    uses = (table.use(f"available[{id}]", each) for each in (twin, n))
                    table.ask(f"Two columns stand for the unit {quoted(id)}.", [twin, n], *uses)

    def values(self, columns: list[int]) -> np.ndarray:
        """By column, from a sample of the rows; 0 for a blank."""
        rows = self.table.rows[:: len(self.table.rows) // _SAMPLE + 1]
        cells = [split_cell(row.cell(n))[0] for n in columns for row in rows]
        numbers = Numbers((), "", self.table.decimal or Numbers(cells, "").mark or ".")
        values = np.zeros(len(cells))
        for at, cell in enumerate(cells):
            with suppress(InputError):
                values[at] = numbers.read(cell, "") or 0.0
        return np.nan_to_num(values, posinf=0, neginf=0).reshape(len(columns), len(rows))

    def finish(self, harmless: list[int]) -> None:
        """Gives each column that is used its unit, and names the others. Those that are `harmless`
        take nothing from the answer."""
        table = self.table
        for n in table.columns("load", "available"):
            table.meanings[n] = table.meanings[n]._replace(unit=self._measure(table.meanings[n]))
        loads = table.columns("load")
        for n in loads:
            table.meanings[n] = table.meanings[n]._replace(owner=self.area_of(n))
        if len({bool(table.meanings[n].unit) for n in loads}) > 1:
            alike = (table.answer(f"All are in {u}", "load", *loads, unit=u) for u in _LIKELY)
            table.ask("Only some of the load's columns seem to give a unit.", loads, *alike)
        self._settle_decimal_mark()
        if spare := [*harmless, *table.columns(IGNORE)]:
            table.notes.append(f"Columns not used: {listed(map(table.name, spare))}.")
        if unmatched := sorted({*self.open} - table.meanings.keys() - {*harmless}):
            what = f"{count(len(unmatched), 'column')} that matched no unit"
            names = listed(map(table.name, unmatched))
            table.notes.append(LeftOut(f"{table.sheet.file}: left out {what}: {names}."))

    def _measure(self, meaning: Choice) -> str:
        table, n, said = self.table, meaning.column, meaning.unit
        title = table.titles[n].replace(meaning.owner or "", "", 1)
        measure = measure_in(said) if said else self.context.measure_of(n, title)
        # A remark's MW are not those of a column of shares.
        silent = not (measure or said) and (not meaning.owner or self.values([n]).max() > 1)
        remarked = self.context.measures if silent else []
        scaled = measure and not (said or meaning.factor) and _SCALED.search(parts(title[:200])[1])
        if remarked[1:] or scaled or measure == "$" or (said and not measure):
            field = f"available[{meaning.owner}]" if meaning.owner else "load"
            text = f"The unit of {table.quoted(n)} is in doubt. "
            text += f"A factor can follow the header, as in {field}(MW)=#{n + 1}*10."
            table.ask(text, [n], *table.in_units(field, n, remarked or _LIKELY))
        return measure or "".join(remarked[:1])

    def _settle_decimal_mark(self) -> None:
        """In a series, 1,234 throughout has thousands if commas also part the cells."""
        table, used = self.table, self.table.columns(*USED)
        cells = {split_cell(row.cell(n))[0] for n in {*used, *self.open} for row in table.rows}
        numbers = Numbers(cells, table.sheet.separator, table.decimal)
        unclear = numbers.unclear(split_cell(r.cell(n))[0] for n in used for r in table.rows)
        table.decimal = numbers.mark
        if "," in unclear and table.sheet.separator == ",":
            table.decimal = "."
        elif unclear:
            marks = {"point": ".", "comma": ","}
            meant = {name: Numbers((), "", mark).read(unclear, "") for name, mark in marks.items()}
            answers = (Answer(f"It is {meant[m]:g}", (f"{table.scope}decimal={m}",)) for m in marks)
            table.ask(f"{quoted(unclear)} has two meanings.", used, *answers)
