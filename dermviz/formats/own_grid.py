"""Sheets of buses and lines in a workbook of the user's own."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from dermviz.formats.asking.choices import Choices, scope_of
from dermviz.formats.asking.reading import Reading
from dermviz.formats.draft import Draft, valid_grid
from dermviz.formats.neighbours import link_neighbours
from dermviz.formats.network import Network, loosely
from dermviz.formats.tables.columns import any_header
from dermviz.formats.tables.fields import BUS_HEADERS, KINDS, LINE_HEADERS
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import measure_in, tens_of
from dermviz.formats.tables.networks import link_columns, link_header, read_network
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.formats.tables.roles import OFF, ON
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model import checks
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.grid import BASE_MVA
from dermviz.model.names import listed, quoted
from dermviz.model.omissions import LeftOut

_UNITS = {name: f.units for name, f in (KINDS["buses"] | KINDS["lines"]).items() if f.units}
_SPELLINGS = {"A": r"a|amp\w*", "ohm": r"ohms?|ω", "deg": r"deg\w*|°", "rad": r"rad\w*"}
_TEXTS = ("id", "source", "target", "status")
_RATING = re.compile("rat(e|ing)|limit|cap|max|mva|amp|therm")
_BASE = re.compile(r"base ?mva\W{0,4}([0-9]{1,6})|(?<![0-9.])([0-9]{1,6}) ?mva")

Record = dict[str, Any]


class OwnGrid(NamedTuple):
    buses: Sheet
    lines: Sheet


def take_own_grid(unused: list[Sheet], kinds: Mapping[str, str | None]) -> OwnGrid | None:
    """A sheet with buses' loads, and one of lines with reactances. They leave `unused`.

    `kinds` has what the user says that each sheet is, by its label.
    """

    def guessed(sheet: Sheet) -> str:
        if re.search("bus|node", (sheet.title or sheet.file).lower()) and _bus_header(sheet):
            return "buses"
        fields = LINE_HEADERS.fields(header.cells) if (header := link_header(sheet)) else {}
        return "lines" if fields.keys() & {"reactance", "susceptance"} else ""

    found = {kinds[sheet.label] or guessed(sheet): sheet for sheet in reversed(unused)}
    if not found.keys() >= {"buses", "lines"}:
        if {"buses", "lines"} & {*kinds.values()}:
            raise InputError("A grid needs three tables: one each of units, buses and lines.")
        return None
    for kind in OwnGrid._fields:
        unused.remove(found[kind])
    return OwnGrid(found["buses"], found["lines"])


def add_own_grid(
    draft: Draft, own: OwnGrid, links: Network | None, caps: Caps, choices: Choices
) -> Network | None:
    """The network to use: `links`, or else the lines if they join units by their names."""
    units, data, grid = draft.data["units"], draft.data, None
    tables = [_opened(own.buses, "buses", choices), _opened(own.lines, "lines", choices)]
    above = (row for t in tables for row in t.sheet.rows[: len(t.sheet.rows) - len(t.body)])
    stated = _BASE.search(" ".join(str(cell).lower() for row in above for cell in row.cells))
    base = (stated and float(max(stated.groups("")))) or BASE_MVA
    try:
        caps.check_grid(len(tables[0].rows), len(tables[1].rows), remedy="")
        buses = _records(tables[0], base, {})
        load = math.fsum(bus.get("load", 0.0) for bus in buses)
        data.setdefault("demand", float(f"{load:.12g}"))
        voltages = {bus.get("id"): bus.pop("voltage", None) for bus in buses}
        lines = _lines(tables[1], _records(tables[1], base, voltages))
        found = valid_grid(buses, lines, {unit.bus for unit in units}, draft.notes)
        checks.check_buses(units, found)
        grid = data["grid"] = found
    except InputError as obstacle:
        if "demand" not in data and tables[0].questions:
            raise
        draft.leave_out_grid(obstacle)
    with suppress(InputError):
        if not links and (named := read_network(own.lines, caps, Choices())):
            links = named if named.matching([unit.id for unit in units]) else None
    if grid:
        draft.notes += [note for table in tables for note in table.notes]
        draft.summary += f" Read {len(grid.buses):,} buses and {len(grid.lines):,} lines."
        if not links and all(unit.bus for unit in units):
            link_neighbours(draft)
    return links


def _bus_header(sheet: Sheet) -> Row | None:
    return BUS_HEADERS.find(sheet, "id", "load")


def _opened(sheet: Sheet, kind: str, choices: Choices) -> Reading:
    """With each column's meaning and unit, a question for each doubt, and a note of the rest."""
    header = (_bus_header if kind == "buses" else link_header)(sheet) or any_header(sheet)
    titles = [str(cell) for cell in header.cells]
    table = choices.open(sheet, kind, titles, sheet.below(header))
    table.scope = f"{sheet.title}:" if sheet.title.isalnum() else scope_of(sheet)
    found = (BUS_HEADERS if kind == "buses" else LINE_HEADERS).fields(titles)
    found |= {f: at for f, at in link_columns(titles).items() if f in _TEXTS and kind == "lines"}
    # Beside a reactance, a susceptance is the line's charging.
    found.pop("susceptance" if "reactance" in found else "", None)
    table.assign({field: columns[0] for field, columns in found.items()})
    for column in table.columns(*_UNITS):
        meaning, (word, written) = table.meanings[column], parts(titles[column][:200])
        usual = _UNITS[meaning.field]
        written = meaning.unit or written or ("A" if word in ("imax", "ampacity") else usual[0])
        spelt = (u for u in usual if re.fullmatch(_SPELLINGS.get(u, u), written, re.IGNORECASE))
        unit = next(spelt, measure_in(written))
        table.meanings[column] = meaning._replace(unit=unit or written)
        if unit not in usual and not (unit == "W" and "MW" in usual):
            answers = table.in_units(meaning.field, column, usual)
            table.ask(f"The unit of {quoted(titles[column])} is not known.", [column], *answers)
    unused = [n for n in range(len(titles)) if n not in table.meanings]
    unused = [n for n in unused if any(row.cell(n) not in ("", 0, "0") for row in table.rows)]
    for n in unused if kind == "lines" and not table.columns("limit") else ():
        if _RATING.search(titles[n].lower()) and is_number(table.rows[0].cell(n)):
            either = table.answer("It is", "limit", n), table.leave_out(n)
            table.ask(f"{quoted(titles[n])} could be the lines' rating.", [n], *either)
    if unused:
        names = listed(map(table.name, unused), most=20)
        table.notes.append(LeftOut(f"Columns of {kind} not used: {names}."))
    return table


def _records(table: Reading, base: float, voltages: Mapping[Any, float | None]) -> list[Record]:
    """Each row's fields, in MW, degrees, kV and per unit on 100 MVA. `voltages` are by bus."""
    table.require_answers()
    sheet, numeric = table.sheet, table.columns(*_UNITS, "ratio")
    numbers = Numbers((row.cell(n) for row in table.rows for n in numeric), sheet.separator)
    if base != BASE_MVA or any(
        m.unit == "p.u." and "MW" in _UNITS[m.field] for m in table.meanings.values()
    ):
        table.notes.append(f"The {table.kind}' per-unit values are taken on {base:g} MVA.")
    # The voltage comes first, as amps and ohms depend on it.
    meanings = sorted(
        table.meanings.values(), key=lambda each: each.field not in ("voltage", *_TEXTS)
    )
    records: list[Record] = [{} for _ in table.rows]
    for row, record in zip(table.rows, records, strict=True):
        for field, column, unit, factor, _ in meanings:
            cell, place = row.cell(column), table.place(row, column)
            if field in _TEXTS and cell != "":
                record[field] = sheet.name(cell)
            elif column in numeric and (value := numbers.read(cell, place)) is not None:
                kv = record.get("voltage") or voltages.get(record.get("source"))
                if unit in ("A", "kA", "ohm") and not kv:
                    how = "Add a column kV to the lines or buses, or convert it with --column "
                    choice = f"{table.scope}{field}({_UNITS[field][0]})=#{column + 1}*FACTOR"
                    raise InputError(
                        f"{place} is in {unit}, which needs a voltage. {how}'{choice}'."
                    )
                value *= (factor or 1) * _factor(field, unit or "", base, kv or 1.0)
                record[field] = float(f"{value + record.get(field, 0.0):.12g}")
    return records


def _factor(field: str, unit: str, base: float, kv: float) -> float:
    if field == "reactance":
        return BASE_MVA / {"p.u.": base, "%": 100 * base, "ohm": kv**2}[unit]
    others = {"A": math.sqrt(3) * kv / 1000, "kA": math.sqrt(3) * kv, "rad": 180 / math.pi}
    others |= {"kV": 1.0, "V": 1e-3, "p.u.": base / BASE_MVA if field == "susceptance" else base}
    return others.get(unit, 10.0 ** tens_of(unit))


def _lines(table: Reading, records: list[Record]) -> list[Record]:
    """Those in service, with the tap ratio taken into the reactance."""
    lines, off = list[Record](), list[Record]()
    for number, (row, line) in enumerate(zip(table.rows, records, strict=True), start=1):
        line.setdefault("id", f"L{number}")
        line.pop("voltage", None)
        if susceptance := line.pop("susceptance", None):
            line.setdefault("reactance", 1 / abs(susceptance))
        if (ratio := line.pop("ratio", None)) and "reactance" in line:
            line["reactance"] = float(f"{line['reactance'] * ratio:.12g}")
        if (status := loosely(line.pop("status", ""))) not in (*ON, *OFF, "open", "closed"):
            raise InputError(
                f"{table.sheet.place(row)}: {quoted(status)} is no status. Use 1 or 0."
            )
        (off if status in (*OFF, "open") else lines).append(line)
    if off:
        table.notes.append(
            f"Lines left out as out of service: {listed(each['id'] for each in off)}."
        )
    return lines
