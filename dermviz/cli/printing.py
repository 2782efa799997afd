"""Prose, tables and JSON on standard output."""

import json
import shutil
import textwrap
import unicodedata
from itertools import zip_longest
from typing import Any

from dermviz.cli.streams import as_shown, say
from dermviz.report.tables import Table
from dermviz.run import strict_json

_NARROWEST_PROSE, _WIDEST_PROSE = 60, 100


def show_json(data: Any) -> None:
    say(json.dumps(strict_json(data), indent=2, allow_nan=False))


def show_prose(prose: str) -> None:
    if prose.strip():
        say(_wrapped(prose))


def show_tables(*tables: Table) -> None:
    for table in tables:
        headed = [table.header, *table.rows] if table.header and table.rows else table.rows
        rows = [line for row in headed for line in _lines(row)]
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        lines = ["", table.title]
        for row in rows:
            cells = [_padded(*each) for each in zip(row, widths, table.align, strict=True)]
            if not table.header:
                cells[1] = _wrapped(row[1], widths[0] + 4)
            lines.append(f"  {'  '.join(cells)}".rstrip())
        say("\n".join([*lines, *(f"  {_wrapped(note, 2)}" for note in table.notes)]))


def _lines(row: tuple[str, ...]) -> list[tuple[str, ...]]:
    return list(zip_longest(*(cell.split("\n") for cell in row), fillvalue=""))


def _wrapped(prose: str, indent: int = 0) -> str:
    """Lines after the first are indented, and the first leaves room for the same."""
    columns = shutil.get_terminal_size((_WIDEST_PROSE, 0)).columns
    width = max(min(columns, _WIDEST_PROSE), _NARROWEST_PROSE) - indent
    lines = textwrap.wrap(as_shown(prose), width, break_long_words=False, break_on_hyphens=False)
    return ("\n" + " " * indent).join(lines)


def _width(text: str) -> int:
    letters = [letter for letter in as_shown(text) if not unicodedata.combining(letter)]
    return len(letters) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in letters)


def _padded(cell: str, width: int, side: str) -> str:
    padding = " " * (width - _width(cell))
    return cell + padding if side == "<" else padding + cell
