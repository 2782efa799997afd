"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from dermviz.formats.tables.fields import LINK_HEADERS, UNIT_HEADERS
from dermviz.formats.tables.sheet import Row, Sheet, as_csv_cell, require_cells
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

_ALIGNED = "  "
_SEPARATORS = ("\t", ";", "|", ",")
_DECLARED = re.compile(r'"?sep=([^\n"])"?[ ,;\t]*\n', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#|%|//)(?!\d)")
_RULE = re.compile(r"[-=:+| ]{3,}|```\w*")
_FORCED_TEXT = re.compile(r'="(.*)"')
# In text split at spaces: a quoted name, networkx's {attributes}, or a word with its (unit).
_WORD = re.compile(r'"([^"]*)"|(\{[^{}]*\}|\S+(?: [(\[][^()\[\]]*[)\]])?)')
_ATTRIBUTES = re.compile(r"\{'[^{}\n]*\}")
_LONGEST_LINE = 100_000
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 200_000


def read_delimited(text: str, caps: Caps) -> Sheet:
    remedy = "Keep only the rows that are needed."
    caps.require("the number of lines", text.count("\n"), 4 * (caps.units + caps.links), remedy)
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) > _LONGEST_LINE:
            caps.require(f"the length of line {number}", len(line), _LONGEST_LINE, remedy)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS])
    rows, cells = [], 0
    for row in _rows(text, separator):
        rows.append(row)
        require_cells(cells := cells + len(row.cells), caps)
    return Sheet(rows, separator=separator)


def write_delimited(rows: Iterable[Sequence[Any]], separator: str = ",") -> bytes:
    """UTF-8 text, with the mark that Excel needs if there is anything but ASCII."""
    text = "".join(separator.join(map(_written, row)) + "\n" for row in rows)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _written(cell: Any) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = as_csv_cell(cell)
    # A spreadsheet may split on another separator than ours, which csv.writer cannot be told.
    return '"' + text.replace('"', '""') + '"' if re.search('[,;\t"\r\n]', text) else text


def is_comment(sheet: Sheet, row: Row) -> bool:
    return bool(sheet.separator and _COMMENT.match(row.cells[0]))


def _separator(sample: str) -> str:
    """The one that reveals a header, or else the one that splits most rows alike."""
    scores = {}
    sample = _ATTRIBUTES.sub("", sample)
    for separator in (*_SEPARATORS, _ALIGNED, " "):
        rows: list[Row] = []
        with suppress(InputError):
            rows.extend(islice(_rows(sample, separator), _SAMPLE_ROWS))
        data = [row for row in rows if not _COMMENT.match(row.cells[0])]
        widths = Counter(len(row.cells) for row in data if len(row.cells) > 1)
        alike = max(widths.values(), default=0)
        headers = [
            len(known.fields(row.cells[:60]))
            for row in rows
            for known in (UNIT_HEADERS, LINK_HEADERS)
            # A title of several words is no header for rows that have other separators.
            if separator in _SEPARATORS or 2 * widths[len(row.cells)] > len(data)
        ]
        explicit = separator in _SEPARATORS and (alike > 1 or 4 * alike > len(data))
        scores[separator] = (max((n for n in headers if n > 1), default=0), explicit, alike)
        if separator == "\t" and alike == len(data) > 1:
            break  # Nothing but a table has as many tabs in every row.
    return max(scores, key=scores.__getitem__)


def _rows(text: str, separator: str) -> Iterator[Row]:
    for number, cells in _split(text, separator):
        cells = [cell.strip().strip("\u200b") for cell in cells]
        cells = [
            forced[1] if cell[:1] == "=" and (forced := _FORCED_TEXT.fullmatch(cell)) else cell
            for cell in cells
        ]
        if any(cells) and not _RULE.fullmatch("".join(cells)):
            yield Row(number, cells)


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator in (" ", _ALIGNED):
        for number, line in enumerate(io.StringIO(text), start=1):
            if separator == _ALIGNED:
                yield number, [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]
            else:
                yield number, [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
        return
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=separator, skipinitialspace=True)
    number = 1
    # The last line is a sentinel: a quote that is never closed swallows it, and the rows before.
    with suppress(csv.Error):
        for cells in reader:
            if cells == ["\0"]:
                return
            if cells and "\0" in cells[-1]:
                break
            yield number, cells
            number = reader.line_num + 1
    raise InputError(f'Row {number} opens a quote (") that is never closed. Close or remove it.')
