"""Finds the header and the rows of a table of units."""

from dermviz.formats.asking.choices import Choices
from dermviz.formats.asking.reading import Reading
from dermviz.formats.fleet.layout import FUEL, NUMERIC, UnitTable, assign
from dermviz.formats.tables.delimited import is_comment
from dermviz.formats.tables.fields import COSTS, LETTERS, MORE_HEADERS, UNIT_HEADERS
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import TERMS, is_measure
from dermviz.formats.tables.numbers import is_absent, is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.formats.tables.titles import column_titles
from dermviz.model.names import listed, quoted

_ESSENTIAL = (*COSTS, *FUEL, "min", "max")
# What these headers mean where another column holds the ids.
_SECOND_MEANINGS = {"node": "bus"} | dict.fromkeys(
    ("name", "displayname", "unitname", "genname", "generatorname", "plantname"), "display_name"
)
_DEMAND_WORDS = ("demand", "totaldemand", "load", "totalload", "systemload", "pd")
EXPECTED = "A table of units needs a header row such as: id, gamma, beta, alpha, min, max."


def unit_header(sheet: Sheet) -> Row | None:
    """The header row, if this is a table of units and not, say, a network of A, B and C."""
    header = UNIT_HEADERS.best(sheet)
    fields = UNIT_HEADERS.fields(header.cells).keys() if header else set()
    if len(fields) > 1 and fields & {*TERMS, "curve", "min", "max"}:
        return header
    if header and fields >= LETTERS.keys():
        # An adjacency matrix repeats its header down its first column, or is square without one.
        body = sheet.below(header)
        names = {str(row.filled[0]) for row in body}
        square = len(body) == len(header.filled) and "id" not in fields
        return None if square or names <= set(map(str, header.cells)) else header
    return None


def any_header(sheet: Sheet) -> Row:
    """For a table with unknown headers: the widest row of words above the numbers, if any."""
    first = next((n for n, row in enumerate(sheet.rows) if sum(map(is_number, row.cells)) > 1), 1)
    words = [row for row in sheet.rows[:first] if not any(map(is_number, row.cells))]
    return max(words, key=lambda row: len(row.filled), default=Row(0, []))


def unit_table(sheet: Sheet, header: Row, choices: Choices) -> tuple[UnitTable, Reading]:
    above = [row for row in sheet.rows if row.number < header.number]
    titles, body = column_titles(above, header, sheet.rows[len(above) + bool(header.number) :])
    table = UnitTable(sheet, header, titles, above, body)
    table.demand = next((row for row in above + body if _is_demand(row)), None)
    table.above = [row for row in above if row is not table.demand]
    reading = choices.open(sheet, "units", titles, body)
    assign(table, reading.told, _guesses)
    _sort_rows(table, reading.keeps)
    columns = table.columns
    _prefer_unique_names(table)
    for n in table.unused:
        word = parts(titles[n][:200])[0]
        if n not in columns.values() and (field := _SECOND_MEANINGS.get(word)):
            columns.setdefault(field, n)
            table.headers.setdefault(field, titles[n])
    if "id" not in columns and table.rows:
        first = min(n for n, cell in enumerate(table.rows[0].cells) if cell != "")
        names = [row.cell(first) for row in table.rows]
        # The last row may be one of totals, with no name.
        distinct = len({*names}) == len(names) and "" not in names[:-1]
        used = [column for name, column in columns.items() if name not in ("bus", "fuel")]
        titles = [*titles, *[""] * (first + 1 - len(titles))]
        named = titles[first] or not is_number(names[0]) or any(titles)
        free = first in table.unused or not titles[first]
        if first < min([len(titles), *used]) and distinct and named and free:
            columns["id"], table.headers["id"] = first, titles[first]
    table.unused = [n for n in table.unused if n not in columns.values()]
    return table, reading


def _prefer_unique_names(table: UnitTable) -> None:
    """A column such as Node or Gen ID may repeat, beside one whose texts do not."""

    def unique(column: int) -> bool:
        names = [row.cell(column) for row in table.rows if row.cell(column) != ""]
        return len({*names}) == len(names) >= len(table.rows) - 1

    old = table.columns.get("id")
    if (
        old is None
        or "id" in table.told
        or len({r.cell(old) for r in table.rows}) == len(table.rows)
    ):
        return
    others = (n for n in table.unused if n not in table.columns.values())
    texts = (n for n in others if not all(is_number(row.cell(n)) for row in table.rows))
    if not unique(old) and (new := next(filter(unique, texts), None)) is not None:
        table.notes.append(f"{quoted(table.titles[new])} names the units, as it does not repeat.")
        table.columns["id"], table.headers["id"] = new, table.titles[new]


def _guesses(titles: list[str]) -> dict[str, list[int]]:
    """For each field, the columns whose titles fit it best."""
    found: dict[str, list[int]] = {}
    plain = list(titles)
    for column, title in enumerate(titles):
        word, measure = parts(title[:200])
        limit = next(iter(UNIT_HEADERS.fields([title]).keys() & {"min", "max"}), None)
        share = limit and measure.replace(".", "").strip() in ("pu", "%", "per unit")
        if share or (word == "capacity" and measure.endswith("wh")):
            found.setdefault(f"{limit}_share" if share else "capacity", []).append(column)
            plain[column] = ""
    found = MORE_HEADERS.fields(plain) | UNIT_HEADERS.fields(plain) | found
    prices = [n for n, title in enumerate(plain) if parts(title[:200])[0] == "price"]
    if "sell_price" in found and prices and prices != found["beta"]:
        found.setdefault("buy_price", prices)
    beside_max = [n for n, t in enumerate(plain) if parts(t[:200]) == ("capacity", "")]
    if beside_max and beside_max != found["max"]:
        found.setdefault("capacity", beside_max)
    return found


def _sort_rows(table: UnitTable, keeps: dict[int, bool]) -> None:
    """Units, notes and rows of another width. Short rows of numbers below a break are a matrix."""
    sheet, skipped, apart, last = table.sheet, list[Row](), False, table.header.number
    needed = max((n for name, n in table.columns.items() if name in _ESSENTIAL), default=0)
    for row in table.body:
        unit = keeps.get(row.number, _is_unit(sheet, row, table.columns))
        apart, last = (
            apart or (bool(table.rows) and (not unit or row.number > last + 1)),
            row.number,
        )
        narrow = len(row.cells if sheet.separator else row.cells[: _width(row)]) <= needed
        if row is table.demand or row.cells == table.header.cells:
            continue
        if row.number in keeps:
            table.kept.add(row.number)
        elif unit and apart and narrow and all(map(is_number, row.filled)):
            unit = False
        elif unit and narrow and sheet.separator and is_number(row.cells[0]) + len(row.filled) > 1:
            table.odd_rows.append(row)
        (table.rows if unit else skipped).append(row)
    if skipped:
        places = (f"{row.number}: {row.filled[0]}" for row in skipped)
        table.notes.append(f"Rows skipped as notes: {listed(places)}.")


def _width(row: Row) -> int:
    return max(n for n, cell in enumerate(row.cells, start=1) if cell != "")


def _is_demand(row: Row) -> bool:
    label, *rest = row.filled
    shaped = len(rest) == 1 or (len(rest) == 2 and is_measure(rest[1]))
    return (
        shaped and parts(str(label)[:80].rstrip(":= "))[0] in _DEMAND_WORDS and is_number(rest[0])
    )


def _is_unit(sheet: Sheet, row: Row, columns: dict[str, int]) -> bool:
    if not columns.keys() & {*NUMERIC, "curve"}:
        return any(map(is_number, row.cells))
    given = {f for f in (*NUMERIC, "curve") if not is_absent(row.cell(columns.get(f)))}
    numbers = {field for field in given if is_number(row.cell(columns[field]))}
    if not numbers and "curve" not in given and (len(row.filled) == 1 or is_comment(sheet, row)):
        return False
    return bool(given)
