"""The sheets of an xlsx file."""

import io
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import starmap
from typing import Any

from dermviz.formats.imported import refusing
from dermviz.formats.tables.sheet import Row, Sheet, Uncalculated, require_cells
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

EXCEL_ROWS = 1_048_576
_MOST_PARTS, _MOST_SHEETS = 2_000, 50
_TAGS_PER_CELL = 6
_DAMAGED = "The workbook is damaged or cut short. Save it again as .xlsx."
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
# How a workbook spells a character that XML cannot hold, or the underscore that starts this.
ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')
_ZERO_PADDED = re.compile("0{2,20}")


def read_xlsx(parts: Mapping[str, bytes], caps: Caps) -> list[Sheet]:
    """The visible sheets, from the files in the workbook's archive."""
    _check(parts, caps)
    with refusing(_DAMAGED):
        return _sheets(parts, caps)


def unzipped(content: bytes, caps: Caps) -> dict[str, bytes]:
    with refusing(_DAMAGED), zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        caps.require("the number of parts in the workbook", len(entries), _MOST_PARTS)
        size = sum(entry.file_size for entry in entries)
        caps.require(
            "the unpacked size in bytes", size, caps.unpacked_bytes, "Keep only the tables."
        )
        parts = {}
        for entry in entries:
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            # Reading the stated size, and no more, defeats an archive that understates it.
            with archive.open(entry) as part:
                parts[entry.filename] = part.read(entry.file_size)
    return parts


def _check(parts: Mapping[str, bytes], caps: Caps) -> None:
    if "[Content_Types].xml" not in parts or not any(
        re.fullmatch(r"xl/\w+\.xml", n) for n in parts
    ):
        kind = (
            "an OpenDocument file (.ods)" if "content.xml" in parts
            else "a binary workbook (.xlsb)" if "xl/workbook.bin" in parts
            else "a zip archive with no workbook or PyPSA folder"
        )  # fmt: skip
        raise InputError(f"This is {kind}. Save the table as .xlsx or CSV.")
    if b"purl.oclc.org/ooxml" in parts.get("xl/workbook.xml", b""):
        raise InputError("This is a Strict Open XML file. Save it as an ordinary Excel workbook.")
    markup = [part for name, part in parts.items() if "/media/" not in name]
    require_cells(sum(part.count(b"<") for part in markup) // _TAGS_PER_CELL, caps)
    if any(b"<!ENTITY" in part for part in markup):
        raise InputError("The workbook declares XML entities, which are not read. Save it again.")


def _sheets(parts: Mapping[str, bytes], caps: Caps) -> list[Sheet]:
    checked = io.BytesIO()
    with zipfile.ZipFile(checked, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    sheets = list(_cells(checked, caps, results=True))
    cells = {title: rows for title, _, rows in sheets}
    values = {t: {n: [*map(_value, row)] for n, row in rows.items()} for t, rows in cells.items()}
    if any(_FORMULA.search(part) for name, part in parts.items() if "worksheets/" in name):
        sources = {title: rows for title, _, rows in _cells(checked, caps, results=False)}
        for title, cell in _uncalculated(cells, sources, parts):
            values[title][cell.row][cell.column - 1] = Uncalculated(cell.coordinate)
    found = []
    for title, path, _ in sheets:
        rows = [row for row in starmap(Row, values[title].items()) if row.filled]
        _fill_merged(rows, parts[path], caps)
        found.append(Sheet(rows, title))
    return found


def _fill_merged(rows: list[Row], markup: bytes, caps: Caps) -> None:
    """A cell merged down several rows is saved in the first, and holds for each."""
    from openpyxl.utils import column_index_from_string

    numbers, added = [row.number for row in rows], 0
    for letters, first, last in _MERGED.findall(markup):
        column = column_index_from_string(letters.decode()) - 1
        span = rows[bisect_left(numbers, int(first)) : bisect_right(numbers, int(last))]
        for row in span[1:] if span and span[0].number == int(first) else ():
            blanks = [""] * (column + 1 - len(row.cells))
            require_cells(added := added + 1 + len(blanks), caps)
            row.cells.extend(blanks)
            row.cells[column] = span[0].cell(column)


def _cells(
    file: io.BytesIO, caps: Caps, results: bool
) -> Iterator[tuple[str, str, dict[int, Any]]]:
    """Of each visible sheet: its title, its part of the file and its rows by number."""
    from openpyxl import load_workbook

    count = 0
    with closing(load_workbook(file, read_only=True, data_only=results, keep_links=False)) as book:
        caps.require("the number of sheets", len(book.worksheets), _MOST_SHEETS, "Keep the tables.")
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                # The stated extent is often wrong, in either direction.
                sheet.reset_dimensions()
                rows, number = {}, 0
                for number, row in enumerate(sheet.iter_rows(max_row=EXCEL_ROWS), start=1):
                    if row:
                        rows[number] = row
                        require_cells(count := count + len(row), caps)
                require_cells(count := count + number // 50, caps)
                yield sheet.title, sheet._worksheet_path, rows


def _uncalculated(
    results: Mapping[str, Any], sources: Mapping[str, Any], parts: Mapping[str, bytes]
) -> list[tuple[str, Any]]:
    """The cells with a formula but no saved result, each with the title of its sheet."""
    formulas = [
        (title, results[title][number][column])
        for title, rows in sources.items()
        for number, row in rows.items()
        for column, cell in enumerate(row)
        if cell.data_type == "f"
    ]
    # Some programs save 0 for every result, and ask for a calculation on opening.
    on_opening = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")
    if on_opening and all(cell.value == 0 for _, cell in formulas):
        return formulas
    return [(title, c) for title, c in formulas if c.value is None and c.data_type != "str"]


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return ESCAPE.sub(lambda code: chr(int(code[1], 16)), value).replace("\r", "").strip()
    if type(value) is int and _ZERO_PADDED.fullmatch(cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else value
