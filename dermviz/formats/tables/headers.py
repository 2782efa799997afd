"""The many spellings of a column's header."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from dermviz.formats.tables.sheet import Row, Sheet

_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([^()]*\)[^()\[\]{}]*)?)[)\]}]")
_TRAILING_UNIT = re.compile(
    r"(?:[ _,/]+(?:in[ _])?|(?<=min)|(?<=max))"
    r"((?:[$€£%]|eur|usd|gbp|[kmg]w|p\.?u\b|m?m?btu|[kmg]j|per[ _]).*)"
)
_LONGEST = 80
_ROWS_SEARCHED = 60
TRUTHS = dict.fromkeys(("yes", "true", "1"), True) | dict.fromkeys(("no", "false", "0"), False)


@lru_cache(maxsize=1024)
def parts(header: str) -> tuple[str, str]:
    """The bare word and the unit of measure: "P_max (kW)" gives ("pmax", "kw")."""
    text = unicodedata.normalize("NFKC", header).casefold().strip()
    text = re.sub(r"[_^]\{\\?(\w+)\}", r"\1", re.sub(r"^\$([^$]+)\$", r"\1", text))
    measure = ""
    if found := _BRACKETED.search(text) or _TRAILING_UNIT.search(text):
        measure, text = found[1].strip(), text[: found.start()] + text[found.end() :]
    return re.sub(r"[\W_]", "", text), measure


class Headers:
    """Spellings by field. Where two columns could be one field, an earlier tier (after /) wins."""

    def __init__(self, **spellings: str) -> None:
        self._known = {
            word: (field, tier)
            for field, tiers in spellings.items()
            for tier, words in enumerate(tiers.split("/"))
            for word in words.split()
        }

    def _match(self, cell: Any) -> tuple[str, int] | None:
        if isinstance(cell, str) and 0 < len(cell) <= _LONGEST:
            return self._known.get(parts(cell)[0])
        return None

    def fields(self, cells: Iterable[Any]) -> dict[str, list[int]]:
        """For each field, the columns that fit it best."""
        best: dict[str, tuple[int, list[int]]] = {}
        for column, cell in enumerate(cells):
            if match := self._match(cell):
                field, tier = match
                if field not in best or tier < best[field][0]:
                    best[field] = (tier, [])
                if tier == best[field][0]:
                    best[field][1].append(column)
        return {field: columns for field, (_, columns) in best.items()}

    def first(self, cells: Iterable[Any]) -> dict[str, int]:
        """For each field, the first of those."""
        return {field: columns[0] for field, columns in self.fields(cells).items()}

    def find(self, sheet: Sheet, *required: str) -> Row | None:
        """The first row near the top that has all the required fields."""
        rows = sheet.rows[:_ROWS_SEARCHED]
        return next((row for row in rows if self.fields(row.cells).keys() >= {*required}), None)

    def best(self, sheet: Sheet) -> Row | None:
        """The row near the top with the most fields."""
        rows = sheet.rows[:_ROWS_SEARCHED]
        return max(rows, key=lambda row: len(self.fields(row.cells)), default=None)
