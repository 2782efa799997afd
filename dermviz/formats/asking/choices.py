"""What the user says about a table, each as the text of one `--column`."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from dermviz.formats.network import loosely
from dermviz.model.errors import InputError, suggestion
from dermviz.model.names import listed, quoted

FIELDS = {
    "id": "Name",
    "role": "Role",
    "status": "In service",
    "min": "Min",
    "max": "Max",
    "min_share": "Min, as a share of max",
    "max_share": "Usable share of max",
    "gamma": "Quadratic cost γ",
    "beta": "Linear cost β",
    "alpha": "Constant cost α",
    "curve": "Cost curve or formula",
    "heat_rate": "Heat rate",
    "fuel_efficiency": "Fuel efficiency",
    "fuel_price": "Fuel price",
    "variable_cost": "Variable cost",
    "start": "Start",
    "bus": "Bus",
    "ramp": "Ramp",
    "capacity": "Battery's capacity",
    "stored": "Stored energy",
    "efficiency": "Battery's efficiency",
    "x": "Canvas x",
    "y": "Canvas y",
}
IGNORE, DROP, KEEP = "ignore", "drop-rows", "keep-rows"

Columns = str | Sequence[str] | Mapping[str, str | int]

_OTHER_NAMES = {"name": "id", "pmin": "min", "pmax": "max", "vom": "variable_cost"}
_OTHER_NAMES |= {"quadratic": "gamma", "linear": "beta", "constant": "alpha", "cost": "beta"}
_OTHER_NAMES |= {"drop_rows": DROP, "keep_rows": KEEP}
_CHOICE = re.compile(r"([\w -]{1,30})(?:\((.{0,60}?)\) *)?=(.*)", re.DOTALL)
_ROWS = re.compile(r"(\d{1,7})(?:-(\d{1,7}))?")
_MOST_CHOICES, _LONGEST = 1_000, 1_000


class Choice(NamedTuple):
    field: str
    column: int
    unit: str | None = None
    factor: float | None = None


class Choices(NamedTuple):
    """A later choice replaces an earlier one for the same field, column or row."""

    texts: tuple[str, ...] = ()

    def columns(self, titles: Sequence[str]) -> list[Choice]:
        found: list[Choice] = []
        for field, unit, value in map(_parts, self.texts):
            if field not in (DROP, KEEP):
                column, factor = _column(value, titles)
                # One column can name the units and their buses at once.
                found = [
                    other
                    for other in found
                    if (other.column != column or {field, other.field} == {"id", "bus"})
                    and (other.field != field or field == IGNORE)
                ]
                found.append(Choice(field, column, unit, factor))
        return found

    def keeps(self, numbers: Iterable[int]) -> dict[int, bool]:
        """For those of these rows that the user has spoken of, whether each is a unit."""
        spans = [
            (field == KEEP, span)
            for field, _, value in map(_parts, self.texts)
            if field in (DROP, KEEP)
            for span in _spans(value)
        ]
        return {number: keep for number in numbers for keep, span in spans if number in span}


NO_CHOICES = Choices()


def choices_of(given: Columns | None) -> Choices:
    if isinstance(given, Mapping):
        given = [f"{field}={header}" for field, header in given.items()]
    texts = (given,) if isinstance(given, str) else tuple(given or ())
    if len(texts) > _MOST_CHOICES:
        raise InputError(f"Give at most {_MOST_CHOICES:,} choices of columns.")
    for text in texts:
        _parts(text)
    return Choices(texts)


def naming(field: str, column: int, titles: Sequence[str], unit: str = "", factor: str = "") -> str:
    """The choice that gives this column this meaning."""
    title = titles[column]
    plain = title and titles.count(title) == 1 and title.isprintable() and len(title) < 80
    return f"{field}{unit and f'({unit})'}={title if plain else f'#{column + 1}'}{factor}"


def row_spans(numbers: Iterable[int]) -> str:
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return ",".join(f"{first}-{last}" if last > first else str(first) for first, last in spans)


def _parts(text: str) -> tuple[str, str | None, str]:
    if not isinstance(text, str) or len(text) > _LONGEST or not (found := _CHOICE.fullmatch(text)):
        raise InputError(
            f"A column is chosen as FIELD=HEADER, such as max=Rating, not {quoted(text)}."
        )
    name = re.sub("[ -]", "_", found[1].strip().lower())
    if (field := _OTHER_NAMES.get(name, name)) not in (*FIELDS, IGNORE, DROP, KEEP):
        hint = suggestion(name, FIELDS) or f" The fields are {', '.join(FIELDS)}."
        raise InputError(f"There is no field {quoted(found[1])}.{hint}")
    return field, found[2], found[3].strip()


def _spans(value: str) -> list[range]:
    found = [_ROWS.fullmatch(part.strip()) for part in value.split(",")]
    if not all(found):
        raise InputError(f"Rows are given by their numbers, such as 4,7-9, not {quoted(value)}.")
    return [range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each]


def _column(value: str, titles: Sequence[str]) -> tuple[int, float | None]:
    if (column := _find(value, titles)) is not None:
        return column, None
    name, _, times = value.rpartition("*")
    if (column := _find(name.strip(), titles)) is None:
        name = name or value
        known = [title for title in titles if title]
        hint = suggestion(name, known) or f" The columns are {listed(known)}." * bool(known)
        numbers = f"A column can also be given by its number, from #1 to #{len(titles)}."
        raise InputError(f"The table has no column {quoted(name)}.{hint} {numbers}")
    try:
        factor = float(times)
    except ValueError:
        factor = math.nan
    if not 1e-30 < abs(factor) < 1e30:
        raise InputError(
            f"The factor in {quoted(value)} must be a number other than 0, as in *0.001."
        )
    return column, factor


def _find(name: str, titles: Sequence[str]) -> int | None:
    number = int(name.removeprefix("#")) - 1 if re.fullmatch(r"#?[0-9]{1,6}", name) else -1
    if name.startswith("#") and 0 <= number < len(titles):
        return number
    for same in (str, loosely):
        found = [n for n, title in enumerate(titles) if name and same(title) == same(name)]
        if found[1:]:
            numbers = " or ".join(f"#{n + 1}" for n in found[:5])
            raise InputError(f"Several columns are called {quoted(name)}. Say which: {numbers}.")
        if found:
            return found[0]
    return number if 0 <= number < len(titles) else None
