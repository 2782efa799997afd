"""Rows of cells, from any kind of file, and how text is kept as text in them."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

# Where a cell may begin for a spreadsheet, whichever separator it splits on.
_CELL_START, _FORMULA = r'((?:^|[;\t\r\n])[ "]*)', r"(?='*[=+\-@])"
_FORMULA_START, _DEFUSED = (
    re.compile(_CELL_START + _FORMULA),
    re.compile(f"{_CELL_START}'{_FORMULA}"),
)


@dataclass(frozen=True)
class Uncalculated:
    """A formula with no saved result. It is an error only where its value is needed."""

    coordinate: str

    def error(self) -> InputError:
        return InputError(
            f"Cell {self.coordinate} holds a formula with no saved result. Open the workbook in a "
            "spreadsheet program and save it, or type the value."
        )

    def __str__(self) -> str:
        return f"formula in {self.coordinate}"


class Row(NamedTuple):
    number: int
    cells: list[Any]
    """Trimmed text, a number, a truth value or a date; "" where blank."""

    def cell(self, column: int | None) -> Any:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    """Without the blank ones."""
    title: str = ""
    """Of a workbook's sheet."""
    separator: str = ""
    """Of a text file."""
    file: str = ""

    @property
    def label(self) -> str:
        return ", ".join(filter(None, (self.file, self.title)))

    def below(self, header: Row) -> list[Row]:
        return [row for row in self.rows if row.number > header.number]

    def place(self, row: Row) -> str:
        return f'Sheet "{self.title}", row {row.number}' if self.title else f"Row {row.number}"

    def name(self, cell: Any) -> str:
        """A cell as the name that was typed into it."""
        if isinstance(cell, Uncalculated):
            raise InputError(f'Sheet "{self.title}": {cell.error()}')
        if isinstance(cell, float) and cell.is_integer():
            return str(int(cell))
        text = _DEFUSED.sub(r"\1", str(cell)) if self.separator else str(cell)
        return text[1:-1] if text[:1] == text[-1:] == '"' and _has_outer_space(text) else text


def as_cell(text: str) -> str:
    """Text in quotes if trimming would change it; `Sheet.name` undoes this."""
    return f'"{text}"' if _has_outer_space(text) else text


def as_csv_cell(text: str) -> str:
    """Text that no spreadsheet takes for a formula; `Sheet.name` undoes this."""
    return _FORMULA_START.sub(r"\1'", as_cell(text))


def _has_outer_space(text: str) -> bool:
    core = text.strip('"')
    return core != core.strip()


def most_cells(caps: Caps) -> int:
    """Room for the largest fleet with extra columns, and all its links."""
    return 40 * caps.units + 4 * caps.links


def require_cells(cells: int, caps: Caps) -> None:
    remedy = "Drop unused rows and columns, and give a large network as a list of links."
    caps.require("the number of cells, so far,", cells, most_cells(caps), remedy)
