"""Adjacency matrices."""

from dermviz.formats.network import Network, loosely
from dermviz.formats.tables.numbers import Numbers, is_absent, is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted

_MOST_TITLES = 10


def read_matrix(sheet: Sheet, rows: list[Row], network: Network) -> bool:
    """Read the rows as a matrix with names on top, down the side, on both or on neither."""
    rows = _without_titles(rows)
    if len(rows) < 2:
        return False
    top, body = [sheet.name(cell) for cell in rows[0].filled], rows[1:]
    side = [sheet.name(row.cell(0)) for row in body]
    row_named = {loosely(name): name for name in side}
    across = [row_named.get(loosely(name), name) for name in top[-len(body) :]]
    if len(row_named) == len(body) and sorted(across) == sorted(side) and _has_corner(rows, side):
        return _fill(sheet, body, side, across, 1, network)
    if rows[0].cell(0) == "" and len(top) > 1 and (len(top) == len(body) or {*top} & {*side}):
        odd = sorted({*top} ^ {*side}) or side
        raise InputError(
            f"{sheet.place(rows[0])}: a matrix needs the same names across its top and down its "
            f"side, each once. Check {listed(odd)}."
        )
    if len(top) == len(body) == len({*top}) > 1 and _is_square(body, 0):
        return _fill(sheet, body, top, top, 0, network)
    side = [sheet.name(row.cell(0)) for row in rows]
    if not any(map(is_number, side)) and len({*side}) == len(side) and _is_square(rows, 1):
        return _fill(sheet, rows, side, side, 1, network)
    if _is_square(rows, 0):
        network.unnamed = True
        names = [f"U{number}" for number in range(1, len(rows) + 1)]
        return _fill(sheet, rows, names, names, 0, network)
    return False


def _without_titles(rows: list[Row]) -> list[Row]:
    for at, row in enumerate(rows[:_MOST_TITLES]):
        if row.cell(0) == "" and len(row.filled) > 1 and len(rows) - at > 2:
            return rows[at:]
        if any(map(is_number, row.filled)):
            break
    titles = (len(row.filled) == 1 and not is_number(row.filled[0]) for row in rows)
    return rows[next((at for at, is_title in enumerate(titles) if not is_title), 0) :]


def _has_corner(rows: list[Row], side: list[str]) -> bool:
    """Whether the first row and column are names, where they could be entries or links."""
    corner, width = rows[0].cell(0), len(rows[0].filled)
    if len(side) < 2 or width - len(side) not in (0, 1):
        return False
    if corner == "":
        return True
    if width == len(side):
        # R leaves the corner out.
        return all(len(row.filled) == width + 1 for row in rows[1:])
    counts_up = len(side) > 2 and side == [str(number + 1) for number in range(len(side))]
    return counts_up or not is_number(corner)


def _is_square(rows: list[Row], skip: int) -> bool:
    size = len(rows)
    if any(len(row.filled) != size + skip for row in rows):
        return False
    cells = [row.cells[skip : skip + size] for row in rows]
    if not all(is_number(cell) for row in cells for cell in row):
        return False
    # Two or three columns could be a list of links, which has fewer zeros and no symmetry.
    zeros = [[not str(cell).strip("0.,e+") for cell in row] for row in cells]
    symmetric = cells == [list(column) for column in zip(*cells, strict=True)]
    if size == 2:
        return zeros[0][0] and zeros[1][1] and (symmetric or zeros[0][1] or zeros[1][0])
    # A square table of costs has neither.
    return symmetric or all(zeros[n][n] for n in range(size)) or (size > 3 and any(zeros[0]))


def _fill(
    sheet: Sheet, rows: list[Row], side: list[str], top: list[str], skip: int, network: Network
) -> bool:
    cells = [row.cells[skip:] for row in rows]
    values = [cell for row in cells[:3] for cell in row]
    if 2 * sum(is_absent(cell) or is_number(cell) for cell in values) <= len(values):
        return False
    numbers = Numbers({cell for row in cells for cell in row}, sheet.separator)
    for row, name in zip(rows, side, strict=True):
        network.add_unit(name, sheet.place(row))
    directed = set()
    for row, name, values in zip(rows, side, cells, strict=True):
        if any(cell != "" for cell in values[len(top) :]):
            raise InputError(f"{sheet.place(row)} is longer than the matrix is high. Shorten it.")
        for other, cell in zip(top, values, strict=False):
            if cell not in ("", "0", 0):
                place = f"{sheet.place(row)}, column {quoted(other)}"
                if weight := numbers.read(cell, place):
                    network.add_link(name, other, weight, place)
                    directed.add((name, other))
    network.notes = [note for note in network.notes if "twice" not in note] + numbers.notes
    if any((b, a) not in directed for a, b in directed):
        network.note("The matrix is not symmetric. Links are two-way, so one entry makes a link.")
    return True
