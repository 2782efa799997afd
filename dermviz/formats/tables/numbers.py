"""Numbers as they are typed in any locale."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from dermviz.formats.tables.sheet import Uncalculated
from dermviz.model.errors import InputError
from dermviz.model.names import quoted

_ABSENT = ("", "-", "--", "n/a", "n/e", "na", "nan", "none", "null", "no limit", "unlimited")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?[$€£]? ?(?P<inner_sign>-?)(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9.,])?)"
    r"(?P<exponent>e[-+]?[0-9]{1,4})?(?P<last_sign>-?) ?(?:[$€£]|(?P<prefix>[kmg])w)?"
)
_INFINITY = re.compile(r"([-+]?)(?:inf|infinity|∞)")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
# Indian grouping has pairs before the last three digits.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([.,' ])(?:[0-9]{2,3}\1)*[0-9]{3})")
_LOOKALIKES = str.maketrans("−–—’", "---'")
_MARK_NAMES = {".": "point", ",": "comma"}
_LONGEST = 60

POWER_OF_TEN = {"k": -3, "m": 0, "g": 3}
"""From kW, MW or GW to MW."""


def is_absent(cell: Any) -> bool:
    return isinstance(cell, str) and _plain(cell) in _ABSENT


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_match(cell) or _INFINITY.fullmatch(_plain(cell)))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def shifted(value: float, digits: int) -> float:
    """value × 10^digits, exactly as if it had been typed so."""
    return float(Decimal(repr(value)).scaleb(digits)) if digits else value


class Numbers:
    """Reads the numbers of one table. Its clear cells settle what 1.234 or 1,234 means."""

    def __init__(self, cells: Iterable[Any], separator: str, mark: str = "") -> None:
        """`mark` is the decimal mark, if the user has said which."""
        found = (_match(cell) for cell in cells if isinstance(cell, str))
        self._marks = {mark} if mark else {_decimal_mark(match) for match in found if match} - {""}
        self._separator = separator
        self._notes: dict[str, str] = {}

    def unclear(self, cells: Iterable[Any]) -> str:
        """The first of these cells that would be refused for its two meanings, if any."""
        either = (c for c in cells if isinstance(c, str) and _EITHER_WAY.fullmatch(c.lstrip("-")))
        usual = not self._marks and self._separator != ";"
        return "" if self.mark else next((c for c in either if not (usual and "." in c)), "")

    @classmethod
    def with_point(cls) -> "Numbers":
        """For numbers that a program wrote."""
        return cls((), ",")

    @property
    def mark(self) -> str:
        """The decimal mark, if the cells prove one."""
        return min(self._marks) if len(self._marks) == 1 else ""

    @property
    def notes(self) -> list[str]:
        return list(self._notes.values())

    def read(self, cell: Any, place: str, scale: int = 0, is_power: bool = False) -> float | None:
        """None for a blank. `scale` is the column's power of ten; a cell's own kW outranks it."""
        if is_absent(cell):
            return None
        if isinstance(cell, Uncalculated):
            raise InputError(f"{place}: {cell.error()}")
        if not isinstance(cell, str):
            if is_number(cell):
                return shifted(float(cell) if abs(cell) < 1e300 else math.nan, scale)
            kind = "true or false" if isinstance(cell, bool) else "a date"
            raise InputError(f"{place} holds {kind} ({cell}). Retype it as a number.")
        if infinite := _INFINITY.fullmatch(_plain(cell)):
            return float(f"{infinite[1]}inf")
        match = _match(cell)
        if match and (is_power or not match["prefix"]) and (digits := self._digits(match, place)):
            signs = match["sign"] + match["inner_sign"] + match["last_sign"]
            value = float(f"{'-' if '-' in signs else ''}{digits}{match['exponent'] or ''}")
            return shifted(value, POWER_OF_TEN.get(match["prefix"], scale))
        raise InputError(f"{place}: {quoted(cell)} is not a number. Correct it.")

    def _digits(self, match: re.Match[str], place: str) -> str | None:
        digits = match["digits"]
        mark = _decimal_mark(match)
        if not mark and _EITHER_WAY.fullmatch(digits):
            mark = self._settle(digits, place)
        whole, _, fraction = digits.partition(mark or "!")
        if (whole.isdigit() or not whole or _GROUPED.fullmatch(whole)) and not fraction.strip(
            "0123456789"
        ):
            return f"{re.sub('[^0-9]', '', whole)}.{fraction}"
        return None

    def _settle(self, digits: str, place: str) -> str:
        own = digits[-4]
        as_fraction, as_thousands = digits.replace(",", "."), digits.replace(own, "")
        if mark := self.mark:
            if mark != own:
                self._notes.setdefault(
                    "thousands",
                    f'{place}: "{digits}" is read as {as_thousands}, taking the decimal mark as a '
                    f"{_MARK_NAMES[mark]}.",
                )
            return mark
        # Semicolons are what a spreadsheet saves where the comma is the decimal mark.
        if not self._marks and own == "." and self._separator != ";":
            if self._separator != ",":
                note = f'{place}: the point in "{digits}" is read as a decimal point.'
                self._notes.setdefault("point", note)
            return own
        raise InputError(
            f'{place}: "{digits}" could mean {as_fraction} or {as_thousands}. '
            f"Write {as_thousands} without the separator, or {digits}0 for the fraction."
        )


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[: _LONGEST + 1]).translate(_LOOKALIKES).lower()


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    plain = _plain(text).removeprefix("'")
    # Accountants put a negative number in brackets.
    return _NUMBER.fullmatch(f"-{plain[1:-1]}" if plain[:1] + plain[-1:] == "()" else plain)


def _decimal_mark(match: re.Match[str]) -> str:
    """The decimal mark that this number alone proves, if it proves one."""
    digits = match["digits"]
    marks = [char for char in digits if char in ".,"]
    if not marks or (_EITHER_WAY.fullmatch(digits) and not match["exponent"]):
        return ""
    if len(marks) > 1 and len(set(marks)) == 1:
        return "." if marks[0] == "," else ","
    return marks[-1]
