"""Sheets of buses and lines in a workbook of the user's own."""

import math
from typing import Any, NamedTuple

from dermviz.formats.draft import Draft, valid_grid
from dermviz.formats.neighbours import wiring
from dermviz.formats.network import Network
from dermviz.formats.tables.headers import Headers, parts
from dermviz.formats.tables.measures import watts
from dermviz.formats.tables.networks import link_columns, link_header, read_network
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model import checks
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.grid import Grid
from dermviz.model.names import quoted
from dermviz.model.topologies import weighted_links

_BUSES = Headers(id="id bus busid busi busno busname / name node", load="load pd demand pload")
_LINES = Headers(
    id="id line lineid branch / name",
    reactance="reactance x xpu",
    limit="limit rating ratea snom / capacity rate",
    shift="shift phaseshift",
)
_NAMES = ("id", "source", "target")


class OwnGrid(NamedTuple):
    buses: tuple[Sheet, Row]
    lines: tuple[Sheet, Row]


def take_own_grid(unused: list[Sheet]) -> OwnGrid | None:
    """A sheet with buses' loads, and one of lines with reactances. They leave `unused`."""
    of_buses = [
        each for each in unused if "bus" in each.title.lower() or "node" in each.title.lower()
    ]
    buses = [(each, header) for each in of_buses if (header := _BUSES.find(each, "id", "load"))]
    lines = [(each, header) for each in unused if (header := link_header(each))]
    lines = [(each, header) for each, header in lines if "reactance" in _LINES.fields(header.cells)]
    if not buses or not lines:
        return None
    for sheet, _ in (buses[0], lines[0]):
        unused.remove(sheet)
    return OwnGrid(buses[0], lines[0])


def add_own_grid(draft: Draft, own: OwnGrid, links: Network | None, caps: Caps) -> Network | None:
    """The network to use: `links`, or else the lines if they join units by their names."""
    units, data = draft.data["units"], draft.data
    try:
        caps.check_grid(len(own.buses[0].rows) - 1, len(own.lines[0].rows) - 1, remedy="")
        grid = _grid(own)
        checks.check_buses(units, grid)
    except InputError as obstacle:
        draft.leave_out_grid(obstacle)
        grid = None
    if not links and (named := read_network(own.lines[0], caps)):
        links = named if named.matching([unit.id for unit in units]) else None
    if grid:
        data["grid"] = grid
        data.setdefault("demand", float(f"{math.fsum(bus.load for bus in grid.buses):.12g}"))
        draft.summary += f" Read {len(grid.buses):,} buses and {len(grid.lines):,} lines."
        if not links and all(unit.bus for unit in units):
            ends = [(line.source, line.target) for line in grid.lines]
            pairs, draft.link_notes = wiring([unit.bus for unit in units], ends)
            data["links"] = weighted_links([unit.id for unit in units], pairs)
    return links


def _grid(own: OwnGrid) -> Grid:
    buses = _records(*own.buses, _BUSES.fields(own.buses[1].cells))
    cells = own.lines[1].cells
    columns = _LINES.fields(cells) | {end: link_columns(cells)[end] for end in _NAMES[1:]}
    if (unit := parts(cells[columns["reactance"][0]])[1]) and "p" not in unit:
        raise InputError(f"Reactances are in {quoted(unit)}. Give them per unit on 100 MVA.")
    lines = [{"id": f"L{n}"} | line for n, line in enumerate(_records(*own.lines, columns), 1)]
    return valid_grid(buses, lines)


def _records(sheet: Sheet, header: Row, columns: dict[str, list[int]]) -> list[dict[str, Any]]:
    rows = [row for row in sheet.rows if row.number > header.number]
    numeric = {name: found[0] for name, found in columns.items() if name not in _NAMES}
    numbers = Numbers((row.cell(column) for row in rows for column in numeric.values()), "")
    scales = {name: watts(parts(header.cells[n])[1]) or 0 for name, n in numeric.items()}
    return [
        {
            name: numbers.read(cell, f"{sheet.place(row)}, {name}", scales[name])
            if name in numeric
            else sheet.name(cell)
            for name, (column, *_) in columns.items()
            if (cell := row.cell(column)) != ""
        }
        for row in rows
    ]
