"""Edge lists and adjacency matrices."""

import re
from typing import Any

from dermviz.formats.asking.choices import Choices
from dermviz.formats.asking.reading import Reading
from dermviz.formats.network import Network
from dermviz.formats.tables.delimited import is_comment
from dermviz.formats.tables.fields import KINDS, LINK_HEADERS, UNIT_HEADERS
from dermviz.formats.tables.headers import Headers
from dermviz.formats.tables.matrices import read_matrix
from dermviz.formats.tables.measures import measure_in
from dermviz.formats.tables.numbers import Numbers, is_absent, is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed

_ENDS, _BUS_1 = {"source", "target"}, Headers(source="bus1")
_ATTRIBUTES = re.compile(r"\{.*\}")
_FRACTION = re.compile(r"-?[0-9]*[.,][0-9]+")
_WEIGHT_ATTRIBUTE = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?([^,})]+)""")


def read_network(
    sheet: Sheet, caps: Caps, choices: Choices, headerless: bool = True
) -> Network | None:
    """The network in this sheet, or None if it does not look like one."""
    network, told = Network(caps), choices.kind_of(sheet) == "links"
    rows = [row for row in sheet.rows if not is_comment(sheet, row)]
    if header := link_header(sheet):
        columns = {field: found[0] for field, found in link_columns(header.cells).items()}
        below = [row for row in rows if row.number > header.number and row.cells != header.cells]
        _read_edges(_opened(sheet, header, below, columns, choices), network)
        return network
    rows = _without_margin(rows)
    if not told and read_matrix(sheet, rows, network):
        width = max(len(row.cells) for row in rows)
        choices.readings[sheet.label] = Reading(sheet, "matrix", [""] * width, rows, rows, [], {})
        return network
    if not (headerless or told) or not rows:
        return None
    header = rows.pop(0) if len(rows) > 1 and _starts_with_titles(rows) else Row(0, [])
    if not told and (_names_quantities(header) or not _looks_like_edges(sheet, rows)):
        return None
    if header.number:
        network.note(f"{sheet.place(header)} is taken as a header: source, target, weight.")
    columns = {"source": 0, "target": 1, "weight": 2}
    _read_edges(_opened(sheet, header, rows, columns, choices), network)
    return network


def _opened(
    sheet: Sheet, header: Row, rows: list[Row], guessed: dict[str, int], choices: Choices
) -> Reading:
    width = max(len(row.cells) for row in (header, *rows))
    table = choices.open(sheet, "links", [str(header.cell(n)) for n in range(width)], rows)
    table.assign(guessed)
    return table


def _names_quantities(header: Row) -> bool:
    """The two ends of a link are names, never powers or costs."""
    titles = [str(cell) for cell in header.cells[:2]]
    quantities = UNIT_HEADERS.fields(titles).keys() - {"id", "a", "b", "c"}
    return bool(quantities) or any(map(measure_in, titles))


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
    # Numbered rows beside larger numbers that are never among them are a table too.
    larger = all(name.isdecimal() and int(name[:9]) > 2 * len(pairs) for name in right)
    values |= larger and len(pairs) > 1 and left == [str(n + 1) for n in range(len(pairs))]
    return not (values or fractions or prose) and 2 * weights > len(pairs)


def _read_edges(table: Reading, network: Network) -> None:
    sheet, rows = table.sheet, table.rows
    source, target, weight = (next(iter(table.columns(f)), None) for f in KINDS["links"])
    if source is None or target is None:
        raise InputError("A list of links needs a column for each end: source and target.")
    if unused := [t for n, t in enumerate(table.titles) if t and n not in table.meanings]:
        network.note(f"Columns of links not used: {listed(unused)}.")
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
