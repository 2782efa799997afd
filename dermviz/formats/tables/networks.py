"""Edge lists and adjacency matrices."""

import re
from typing import Any

from dermviz.formats.network import Network
from dermviz.formats.tables.delimited import is_comment
from dermviz.formats.tables.headers import LINK_HEADERS, Headers
from dermviz.formats.tables.matrices import read_matrix
from dermviz.formats.tables.numbers import Numbers, is_absent, is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed

_ENDS, _BUS_1 = {"source", "target"}, Headers(source="bus1")
_ATTRIBUTES = re.compile(r"\{.*\}")
_FRACTION = re.compile(r"-?[0-9]*[.,][0-9]+")
_WEIGHT_ATTRIBUTE = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?([^,})]+)""")


def read_network(sheet: Sheet, caps: Caps, headerless: bool = True) -> Network | None:
    """The network in this sheet, or None if it does not look like one."""
    network = Network(caps)
    rows = [row for row in sheet.rows if not is_comment(sheet, row)]
    if header := link_header(sheet):
        columns = {field: found[0] for field, found in link_columns(header.cells).items()}
        if unused := [
            c for n, c in enumerate(header.cells) if c != "" and n not in columns.values()
        ]:
            network.note(f"Columns of links not used: {listed(unused)}.")
        below = [row for row in rows if row.number > header.number and row.cells != header.cells]
        _read_edges(sheet, below, network, **columns)
        return network
    rows = _without_margin(rows)
    if read_matrix(sheet, rows, network):
        return network
    if not headerless or not rows:
        return None
    if len(rows) > 1 and _starts_with_titles(rows):
        network.note(f"{sheet.place(rows.pop(0))} is taken as a header: source, target, weight.")
    if not _looks_like_edges(sheet, rows):
        return None
    _read_edges(sheet, rows, network, 0, 1, 2)
    return network


def link_columns(cells: list[Any]) -> dict[str, list[int]]:
    """bus1 is the target beside bus0, and the source beside bus2."""
    found = LINK_HEADERS.fields(cells)
    if "source" not in found and (first := _BUS_1.fields(cells).get("source")) != found.get(
        "target"
    ):
        return found | {"source": first} if first else found
    return found


def link_header(sheet: Sheet) -> Row | None:
    header = next((r for r in sheet.rows[:60] if link_columns(r.cells).keys() >= _ENDS), None)
    letters = {cell for cell in header.cells if cell in ("u", "v", "U", "V")} if header else set()
    if letters:
        # u and v are two units, unless they open the file and never appear again.
        first, *rest = sheet.rows
        if {*first.cells[:2]} != letters or any(letters & {*row.cells} for row in rest):
            return None
    return header


def _starts_with_titles(rows: list[Row]) -> bool:
    """Words where the other rows have weights, or numbered units."""
    first, *rest = rows
    numbered = all(is_number(cell) for row in rest for cell in row.filled[:2])
    words = len(first.filled) > 1 and not any(map(is_number, first.filled))
    return not _is_weight(first.cell(2)) or (numbered and words)


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = min((next(n for n, c in enumerate(row.cells) if c != "") for row in rows), default=0)
    return [Row(row.number, row.cells[margin:]) for row in rows] if margin else rows


def _is_weight(cell: Any) -> bool:
    return is_absent(cell) or is_number(cell) or bool(_ATTRIBUTES.fullmatch(str(cell)))


def _looks_like_edges(sheet: Sheet, rows: list[Row]) -> bool:
    pairs = [row for row in rows if row.cell(1) != ""]
    if not pairs or any(cell != "" for row in rows for cell in row.cells[3:]):
        return False
    # Names beside numbers are a table of something else, and a few words are a sentence.
    left, right = ([sheet.name(row.cell(column)) for row in pairs] for column in (0, 1))
    named = not any(map(is_number, left))
    values = named and all(map(is_number, right[1:] or right))
    fractions = any(map(_FRACTION.fullmatch, right)) != any(map(_FRACTION.fullmatch, left))
    # Units may be called 1.1 and 1.2, but then some are named more than once.
    fractions |= any(map(_FRACTION.fullmatch, left)) and len({*left, *right}) == 2 * len(pairs) > 2
    prose = named and sheet.separator == " " and len(pairs) == 1
    weights = sum(_is_weight(row.cell(2)) for row in pairs)
    return not (values or fractions or prose) and 2 * weights > len(pairs)


def _read_edges(
    sheet: Sheet,
    rows: list[Row],
    network: Network,
    source: int,
    target: int,
    weight: int | None = None,
) -> None:
    numbers = Numbers((row.cell(weight) for row in rows), sheet.separator)
    weighted = any(row.cell(weight) not in ("", "{}") for row in rows)
    for row in rows:
        place, cell = sheet.place(row), row.cell(weight)
        ends = [sheet.name(row.cell(end)) for end in (source, target) if row.cell(end) != ""]
        if isinstance(cell, str) and _ATTRIBUTES.fullmatch(cell):
            found = _WEIGHT_ATTRIBUTE.search(cell)
            value = Numbers.with_point().read(found[1], place) if found else None
        else:
            value = numbers.read(cell, f"{place}, weight")
        if len(ends) == 2:
            if value is None and weighted:
                network.note("A link with no weight has weight 1.")
            network.add_link(ends[0], ends[1], 1.0 if value is None else value, place)
        elif value is not None:
            raise InputError(f"{place} has a weight but not two units. Name both ends.")
        elif ends:
            network.add_unit(ends[0], place)
    network.notes += numbers.notes
