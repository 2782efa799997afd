"""What surrounds a profile's numbers, and may say what they are: titles, comments, the names of
its file and sheet, and columns of text."""

import re

from dermviz.formats.asking.reading import Reading
from dermviz.formats.profiles.layout import split_cell
from dermviz.formats.profiles.words import LOAD, OTHER_SERIES, PRICE, words
from dermviz.formats.tables.measures import measure_in, price_measure_in
from dermviz.model.errors import InputError

# "500 kW" is a size, and not the table's unit.
_QUANTITY = re.compile(r"\d ?(?:[kmg]w\w*|%)", re.IGNORECASE)
_MOST_SPELLINGS = 10


class Context:
    def __init__(self, table: Reading, remarks: list[str], of_text: list[int]) -> None:
        self._table, sheet = table, table.sheet
        texts = {n: {str(row.cell(n)) for row in table.rows} - {""} for n in of_text}
        constant = [min(cells) for cells in texts.values() if len(cells) == 1]
        about = " ".join(map(words, [*constant, sheet.title, sheet.file, *remarks]))
        remarked = _QUANTITY.sub("", ";".join([sheet.title, *remarks]))
        cells = (cell for each in texts.values() for cell in sorted(each)[:_MOST_SPELLINGS])
        self.price_measures = sorted({*map(price_measure_in, [remarked, *remarks, *cells])} - {""})
        """Those that the remarks or a column of text mention."""
        self.about = about
        clauses = re.split("[,;]| or | and ", remarked)
        self._clauses = [(f" {words(c)} ", found) for c in clauses if (found := measure_in(c))]
        self.measures = sorted({measure for _, measure in self._clauses} - {"$"})
        """Those that the remarks mention."""
        self.of_load = bool(LOAD.search(about.replace("profile", "")))
        self.of_other = bool(OTHER_SERIES.search(about))
        self.of_prices = bool(PRICE.search(about)) or any(m == "$" for _, m in self._clauses)
        self._unit_columns: dict[int, str] = {}
        for n in (n for n in of_text if len(texts[n]) <= _MOST_SPELLINGS):
            measure, *others = {measure_in(_QUANTITY.sub("", text)) for text in texts[n]}
            if others and measure and all(others):
                raise InputError(f"The column {table.quoted(n)} mixes units. Use one.")
            # A bare W may be a zone in the west.
            if measure and not others and (measure != "W" or "unit" in words(table.titles[n])):
                self._unit_columns[n] = measure

    def measure_of(self, column: int, title: str) -> str:
        """From its title, its cells, the nearest column of units, or a remark that names it."""
        cell = next((row.cell(column) for row in self._table.rows if row.cell(column) != ""), "")
        nearest = min(self._unit_columns, key=lambda n: (abs(n - column), -n), default=-1)
        named = (found for text, found in self._clauses if title and f" {words(title)} " in text)
        own = measure_in(title) or measure_in(split_cell(cell)[1]) or measure_in(str(cell))
        return own or self._unit_columns.get(nearest) or next(named, "")
