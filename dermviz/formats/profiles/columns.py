"""What each column of a profile holds, and in which unit."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from dermviz.formats.asking.choices import IGNORE, Choices
from dermviz.formats.asking.reading import Answer, Choice, Reading
from dermviz.formats.network import loosely
from dermviz.formats.profiles import words as said
from dermviz.formats.profiles.layout import is_value, layout_of, split_cell, time_columns
from dermviz.formats.profiles.words import is_no_load, is_plain_load, is_price, words
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import measure_in
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Sheet
from dermviz.model.errors import InputError, suggestion
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut

MEASURES = ("MW", "kW", "GW", "MWh", "kWh", "%", "p.u.")
_OF_A_UNIT = re.compile(
    r"(available|availability|avail|share|profile|output|cf|capacityfactor|pu)$"
)
_SCALED = re.compile(r"(?<!\d)10+(?!\d| ?min)|000|thousand|million|/ ?(?:d|y|month)")
# In a remark, "500 kW" is a size and not the table's unit.
_QUANTITY = re.compile(r"\d ?(?:[kmg]w\w*|%)", re.IGNORECASE)
_SAMPLE = 500
# A total may be rounded. One that is further from the sum of its parts may still include losses.
_ROUNDING, _LOSSES = 0.005, 0.15


class Columns:
    """The meanings of a table's columns. The load is settled last, as another file may have it."""

    def __init__(self, sheet: Sheet, ids: Sequence[str], choices: Choices) -> None:
        self._ids = {loosely(id): id for id in ids} | {id: id for id in ids}
        self._bare = {parts(id)[0]: id for id in ids if parts(id)[0]}
        self.layout = layout = layout_of(sheet, self._unit_in)
        self.table = table = choices.open(sheet, "profile", layout.titles, layout.rows)
        if not table.rows:
            raise InputError("No row is left. Keep some.")
        table.notes += layout.notes
        self._sample = table.rows[:: len(table.rows) // _SAMPLE + 1]
        titles, told = table.titles, {choice.column: choice for choice in table.told}
        filled = [n for n in range(len(titles)) if any(row.cell(n) != "" for row in table.rows)]
        time = [n for n in time_columns(titles, table.rows) if n in filled and n not in told]
        time = [n for n in time if not n or not self._unit_in(titles[n])]
        rest = [n for n in filled if n not in time and n not in told]
        self._open = [n for n in rest if any(is_value(row.cell(n)) for row in table.rows)]
        # What stands in every row of a column of text describes the numbers, as a title would.
        self._texts = {
            n: {str(r.cell(n)) for r in table.rows} - {""} for n in rest if n not in self._open
        }
        constant = [min(cells) for cells in self._texts.values() if len(cells) == 1]
        self._about = " ".join([*constant, sheet.title, sheet.file, *layout.remarks])
        if not time and self._open[:1] == [0] and filled[1:] and self._counts():
            time = [self._open.pop(0)]
        for n in time:
            ends = said.END.search(words(titles[n])) and not said.START.search(words(titles[n]))
            table.meanings[n] = Choice("time_end" if ends else "time", n)
        for choice in table.told:
            table.meanings[choice.column] = choice._replace(owner=self._named(choice.owner))
        self._find_prices_and_units()

    def _settle_decimal_mark(self) -> None:
        """In a series, 1,234 throughout has thousands if commas also part the cells."""
        table, used = self.table, self.table.columns("load", "available")
        cells = [split_cell(row.cell(n))[0] for n in {*used, *self._open} for row in table.rows]
        numbers = Numbers(cells, table.sheet.separator, table.decimal)
        unclear = numbers.unclear(row.cell(n) for n in used for row in table.rows)
        table.decimal = numbers.mark
        if "," in unclear and table.sheet.separator == ",":
            table.decimal = "."
        elif unclear:
            marks = {"point": ".", "comma": ","}
            answers = (
                Answer(
                    f"It is {Numbers((), '', mark).read(unclear, ''):g}",
                    (f"{table.scope}decimal={name}",),
                )
                for name, mark in marks.items()
            )
            table.ask(f"{quoted(unclear)} has two meanings.", used, *answers)

    def _unit_in(self, title: str) -> str | None:
        for name in (title, title.rpartition(": ")[0]):
            word = parts(name[:200])[0]
            exact = self._ids.get(name) or self._ids.get(loosely(name))
            if id := exact or self._bare.get(word) or self._bare.get(_OF_A_UNIT.sub("", word)):
                return id
        return None

    def _named(self, name: str | None) -> str | None:
        if name and not (id := self._ids.get(name) or self._ids.get(loosely(name))):
            raise InputError(
                f"There is no unit {quoted(name)}.{suggestion(name, self._ids.values())}"
            )
        return name and id

    def _counts(self) -> bool:
        first = str(self.table.rows[0].cell(0))
        return first in ("0", "1", "0.0", "1.0") and not said.LOAD.search(
            words(self.table.titles[0])
        )

    def _find_prices_and_units(self) -> None:
        table, owners = self.table, {each.owner for each in self.table.meanings.values()}
        for n in list(self._open):
            title = table.titles[n]
            id = None if is_plain_load(title) else self._unit_in(title)
            rest = title.replace(id, "") if id else title
            load, measure = said.LOAD.search(words(rest)), self._stated_measure(n, rest)
            priced = not measure and not load and is_price(self._about.replace("$", " price "))
            if measure == "$" or is_price(rest) or (priced and not self._about_a_load()):
                table.meanings[n] = Choice("price", n)
            elif id and id not in owners:
                if twin := [k for k, each in table.meanings.items() if each.owner == id]:
                    use = (
                        table.answer(f"Use {quoted(table.name(k))}", f"available[{id}]", k)
                        for k in (*twin, n)
                    )
                    table.ask(f"Two columns stand for the unit {quoted(id)}.", [*twin, n], *use)
                table.meanings[n] = Choice("available", n, owner=id)
            else:
                continue
            self._open.remove(n)

    def _about_a_load(self) -> bool:
        return bool(said.LOAD.search(words(self._about).replace("profile", "")))

    def has_bare_power(self) -> bool:
        """Whether a column is headed by nothing but a unit of power, such as kW."""
        return any(re.fullmatch("[kmg]wh?", words(self.table.titles[n])) for n in self._open)

    def find_load(self, *, needed: bool) -> None:
        """Takes a column that is called the load; if it is `needed`, also one that only may be."""
        table, titles = self.table, self.table.titles
        possible = [n for n in self._open if not is_no_load(titles[n])]
        actual = [n for n in possible if not said.FORECAST.search(words(titles[n]))] or possible
        named = [n for n in actual if said.LOAD.search(words(titles[n]))]
        if (
            not named
            and not needed
            and not (self._about_a_load() and not table.columns("available"))
        ):
            return
        found = (
            [n for n in named if is_plain_load(titles[n])]
            or [n for n in named if is_plain_load(re.split(r"[(\[]", titles[n])[0])]
            or self._total_of(actual)
            or named
            or actual
        )
        totals = [n for n in found if said.TOTAL.search(words(titles[n]))]
        found = totals if len(totals) == 1 else found
        if not found or (doubt := self._doubt(found, actual, bool(named))):
            options = found + [n for n in actual or self._open if n not in found]
            options = options or table.columns("price")
            answers = [table.answer(f"Use {quoted(table.name(n))}", "load", n) for n in options[:5]]
            answers += [table.answer("Add them up", "load", *found)] * bool(found[1:])
            if not answers:
                raise InputError("No column holds a load. Add one, and call it load.")
            names = listed(map(table.name, options))
            table.ask(
                doubt if found else f"No column is a load: {names} seem to be something else.",
                options,
                *answers,
            )
            return
        table.meanings |= {n: Choice("load", n) for n in found}
        if not found[1:] and (self._open[1:] or not named):
            table.notes.append(f"The load is the column {quoted(table.name(found[0]))}.")

    def _doubt(self, found: list[int], others: list[int], named: bool) -> str:
        """Why these columns, added up, may not be the load; empty if they are."""
        titles, name = [self.table.titles[n] for n in found], quoted(self.table.name(found[0]))
        values = self._values(found)
        if found[1:]:
            zones = self.layout.of_zones or all(
                t.isdecimal() or said.ZONE.search(words(t)) for t in titles
            )
            if not zones or not all(titles) or self._total_of(found, _LOSSES):
                return (
                    f"Any of the columns {listed(map(self.table.name, found))} could be the load."
                )
        elif named and not is_plain_load(re.split(r"[(\[]", titles[0])[0]):
            unnamed = [n for n in others if not said.LOAD.search(words(self.table.titles[n]))]
            larger = (self._values(unnamed) > values).all(axis=1).any() if unnamed else False
            return f"{name} may be only a part of the load." * bool(
                larger and found != self._total_of(others)
            )
        if named or self._about_a_load():
            return ""
        unclaimed = self.table.columns("available") and not self.has_bare_power()
        dark = (values == 0).mean() > 0.25
        doubtful = dark or is_no_load(self._about) or unclaimed
        return f"Nothing says that {name} is a load, and it may be something else." * bool(doubtful)

    def _values(self, columns: list[int]) -> np.ndarray:
        """By column, from a sample of the rows; 0 for a blank."""
        cells = [split_cell(row.cell(n))[0] for n in columns for row in self._sample]
        mark = self.table.decimal or Numbers(cells, "").mark or "."
        numbers, values = Numbers((), "", mark), np.zeros(len(cells))
        for at, cell in enumerate(cells):
            with suppress(InputError):
                values[at] = numbers.read(cell, "") or 0.0
        return np.nan_to_num(values, posinf=0, neginf=0).reshape(len(columns), len(self._sample))

    def _total_of(self, columns: list[int], tolerance: float = _ROUNDING) -> list[int]:
        """The column that is the sum of the others, if one is."""
        values = self._values(columns if columns[2:] else [])
        return [
            n
            for n, own in zip(columns, values, strict=False)
            if own.any() and np.allclose(values.sum(axis=0) - own, own, rtol=tolerance, atol=0)
        ][:1]

    def _stated_measure(self, column: int, title: str) -> str:
        """From its header, its cells, a column of units, or a remark that names it."""
        cell = next((row.cell(column) for row in self._sample if row.cell(column) != ""), "")
        if own := measure_in(title) or split_cell(cell)[1] or measure_in(str(cell)):
            return own
        for n in sorted(self._texts, key=lambda n: (abs(n - column), -n)):
            measures = {measure_in(_QUANTITY.sub("", text)) for text in self._texts[n]}
            if measures == {"W"} and "unit" not in words(self.table.titles[n]):
                continue  # It may be a zone in the west.
            if len(measures) > 1 and "" not in measures:
                raise InputError(f"The column {quoted(self.table.name(n))} mixes units. Use one.")
            if len(measures) == 1 and "" not in measures:
                return measures.pop()
        named = [c for c in self._clauses() if title and f" {words(title)} " in f" {words(c)} "]
        return next(filter(None, map(measure_in, named)), "")

    def _clauses(self) -> list[str]:
        remarks = ";".join([self.table.sheet.title, *self.layout.remarks])
        return re.split("[,;]| or | and ", _QUANTITY.sub("", remarks))

    def finish(self) -> Reading:
        """Gives each column that is used its unit, and names the others."""
        table = self.table
        general = sorted({measure_in(clause) for clause in self._clauses()} - {"", "$"})
        for n in table.columns("load", "available"):
            meaning, title = (
                table.meanings[n],
                table.titles[n].replace(table.meanings[n].owner or "", ""),
            )
            field = f"available[{meaning.owner}]" if meaning.owner else "load"
            measure = measure_in(meaning.unit) if meaning.unit else self._stated_measure(n, title)
            # A remark's MW are not those of a column of shares.
            loose = (
                general
                if not measure and (not meaning.owner or self._values([n]).max() > 1)
                else []
            )
            scaled = (
                measure
                and not (meaning.unit or meaning.factor)
                and _SCALED.search(parts(title[:200])[1])
            )
            if loose[1:] or scaled or measure == "$" or (meaning.unit and not measure):
                answers = (
                    table.answer(f"It is in {u}", field, n, unit=u) for u in loose or MEASURES[:2]
                )
                factor = f"A factor can follow the header, as in {field}(MW)=#{n + 1}*10."
                table.ask(
                    f"The unit of {quoted(table.name(n))} is in doubt. {factor}", [n], *answers
                )
            table.meanings[n] = meaning._replace(unit=measure or "".join(loose[:1]))
        if len({bool(table.meanings[n].unit) for n in table.columns("load")}) > 1:
            loads = table.columns("load")
            answers = (
                table.answer(f"All are in {u}", "load", *loads, unit=u) for u in MEASURES[:2]
            )
            table.ask("Only some of the load's columns seem to give a unit.", loads, *answers)
        self._settle_decimal_mark()
        unused = [n for n in self._open if n not in table.meanings]
        # A forecast beside the actual load, or a zone beside the total, takes nothing from it.
        used = table.columns("load")
        parts_of = unused if used and used == self._total_of([*used, *unused]) else []
        twins = [n for n in unused if used and (n in parts_of or is_another_load(table.titles[n]))]
        twins += table.columns(IGNORE)
        if twins:
            table.notes.append(f"Columns not used: {listed(map(table.name, twins))}.")
        for columns, why in (
            ([n for n in unused if n not in twins], "matched no unit"),
            (table.columns("price"), "of prices"),
        ):
            if columns:
                what = f"{count(len(columns), 'column')} {why.replace('matched', 'that matched')}"
                names = listed(map(table.name, columns))
                table.notes.append(LeftOut(f"{table.sheet.file}: left out {what}: {names}."))
        return table


def is_another_load(title: str) -> bool:
    return bool(said.FORECAST.search(words(title))) and not is_no_load(title)
