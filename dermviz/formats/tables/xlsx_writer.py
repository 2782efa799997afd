"""Rows of cells as an xlsx file, in which text stays text."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from dermviz.formats.tables.sheet import as_cell
from dermviz.formats.tables.xlsx import ESCAPE, EXCEL_ROWS


def write_xlsx(
    sheets: Mapping[str, Sequence[Sequence[Any]]], choices: Mapping[str, Sequence[str]]
) -> bytes:
    """The first row of each sheet is its header. `choices` gives drop-down lists by header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                if value is not None:
                    _put(sheet.cell(number, column), value)
        for column, header in enumerate(rows[0]):
            letter = get_column_letter(column + 1)
            sheet[f"{letter}1"].font = Font(bold=True)
            sheet[f"{letter}1"].fill = PatternFill("solid", fgColor="E4ECF4")
            longest = max(len(str(row[column])) for row in rows[:200])
            sheet.column_dimensions[letter].width = min(max(longest + 3, 11), 70)
            if header in ("id", "unit", "source", "target", "bus", "line"):
                # So that a name such as 007, typed in later, stays as typed.
                sheet.column_dimensions[letter].number_format = "@"
            if header in choices:
                rule = DataValidation(type="list", formula1=f'"{",".join(choices[header])}"')
                rule.add(f"{letter}2:{letter}{EXCEL_ROWS}")
                sheet.add_data_validation(rule)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _put(cell: Any, value: Any) -> None:
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, str):
        cell.value, cell.data_type = (
            re.sub(f"(?={ESCAPE.pattern})_", "_x005F_", as_cell(value)),
            "s",
        )
        cell.number_format = "@" if cell.column == 1 else "General"
        cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
    else:
        # openpyxl would round a number to 16 digits, and some need 17.
        cell.value, cell.data_type = repr(value).removesuffix(".0"), "n"
