"""What the user says about a table, each as the text of one `--column`."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from dermviz.formats.asking.reading import IGNORE, Choice, Reading
from dermviz.formats.network import loosely
from dermviz.formats.tables.fields import FIELDS, KINDS, PRICES
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.errors import InputError, suggestion
from dermviz.model.names import listed, quoted

DROP, KEEP, TABLE, DECIMAL = "drop-rows", "keep-rows", "table", "decimal"
_VALUES = {TABLE: tuple(KINDS), DECIMAL: ("point", "comma")}

Columns = str | Sequence[str] | Mapping[str, str | int]

_OTHER_NAMES = {"name": "id", "pmin": "min", "pmax": "max", "vom": "variable_cost"}
_OTHER_NAMES |= {"quadratic": "gamma", "linear": "beta", "constant": "alpha", "cost": "beta"}
_OTHER_NAMES |= {"drop_rows": DROP, "keep_rows": KEEP}
_CHOICE = re.compile(
    r"(?:([^=:]{1,400}):)?([\w -]{1,30})(?:\[(.{1,120}?)\])?(?:\((.{0,60}?)\) *)?=(.*)", re.DOTALL
)
_KIND_OF = {field: kind for kind, fields in reversed(KINDS.items()) for field in fields}
_KIND_OF[DECIMAL] = "profile"
_REPEATABLE = (IGNORE, "time", "load")
_ROWS = re.compile(r"(\d{1,7})(?:-(\d{1,7}))?")
_MOST_CHOICES, _LONGEST = 1_000, 1_000


class _Said(NamedTuple):
    table: str | None
    field: str
    owner: str | None
    unit: str | None
    value: str


class Choices:
    """The user's choices for one import, and how each of its tables was then read.

    A later choice replaces an earlier one for the same field, column or row.
    """

    def __init__(self, texts: Sequence[str] = ()) -> None:
        self.readings: dict[str, Reading] = {}
        self._said = [_parts(text) for text in texts]
        self._taken_by: dict[_Said, str] = {}
        self._misses: dict[_Said, InputError] = {}

    def kind_of(self, sheet: Sheet) -> str | None:
        """What the user says that this table is."""
        said = [each for each in self._about(sheet, "") if each.field == TABLE]
        self._taken_by |= dict.fromkeys(said, sheet.label)
        return said[-1].value if said else None

    def name_units(self, sheet: Sheet) -> bool:
        """Whether they give this table a field that only units have."""
        own = FIELDS.keys() - KINDS["lines"].keys()
        free = not any(each.kind == "units" for each in self.readings.values())
        return any(s.field in own and (free or s.table) for s in self._about(sheet, "units"))

    def open(self, sheet: Sheet, kind: str, titles: list[str], body: list[Row]) -> Reading:
        """Begins the reading of a table, with the choices that are for it."""
        told: list[Choice] = []
        mark = ""
        spans: list[tuple[bool, range]] = []
        for said in self._about(sheet, kind):
            if said.field in (DROP, KEEP):
                spans += [(said.field == KEEP, span) for span in _spans(said.value)]
            elif said.field == DECIMAL:
                mark = "." if said.value == "point" else ","
            elif said.field != TABLE:
                try:
                    columns, factor = _columns(said.value, titles)
                except InputError as miss:
                    if said.table or said.field in FIELDS:
                        raise
                    self._misses[said] = miss
                    continue
                if columns[1:] and said.field not in _REPEATABLE:
                    raise InputError(f"{quoted(said.value)} names several columns. Choose one.")
                for column in columns:
                    new = Choice(said.field, column, said.unit, factor, said.owner)
                    told = [*(old for old in told if not _replaces(new, old)), new]
            if said.field != TABLE:
                self._taken_by.setdefault(said, sheet.label)
        keeps = {row.number: keep for keep, span in spans for row in body if row.number in span}
        rows = [row for row in body if keeps.get(row.number, True)]
        self.readings[sheet.label] = found = Reading(
            sheet, kind, titles, body, rows, told, keeps, mark
        )
        return found

    def require_all_used(self) -> None:
        for said in (each for each in self._said if each not in self._taken_by):
            if said.table and not any(_names(said.table, r.sheet) for r in self.readings.values()):
                raise InputError(
                    f"No file or sheet called {quoted(said.table)} is read as a table."
                )
            kind = _KIND_OF.get(said.field, "any kind").replace("profile", "loads (--profile)")
            text = f"{quoted(said.field)} can be chosen only in a table of {kind}."
            raise self._misses.get(said) or InputError(text)

    def _about(self, sheet: Sheet, kind: str) -> Iterable[_Said]:
        for said in self._said:
            general = said.field not in _KIND_OF
            if said.table:
                if _names(said.table, sheet) and (
                    general or said.field in (DECIMAL, *KINDS.get(kind, ()))
                ):
                    yield said
            elif general or _KIND_OF[said.field] == kind:
                # A header may be in several tables. A number means the first.
                by_header = said.field not in (DROP, KEEP, TABLE) and said.value.strip(
                    "#0123456789"
                )
                if by_header or self._taken_by.get(said, sheet.label) == sheet.label:
                    yield said


def scope_of(sheet: Sheet) -> str:
    """What a choice begins with, to be for this table alone."""
    return re.sub("[=:]", " ", sheet.label) + ":"


def scoped(text: str, scope: str) -> str:
    return text if _parts(text).table else scope + text


def _names(table: str, sheet: Sheet) -> bool:
    names = (sheet.label, sheet.title, sheet.file, sheet.file.rpartition(".")[0])
    return loosely(table) in (loosely(re.sub("[=:]", " ", name)) for name in names)


def _replaces(new: Choice, old: Choice) -> bool:
    # One column can name the units and their buses or fuels at once.
    if new.column == old.column:
        return {new.field, old.field} not in ({"id", "bus"}, {"id", "fuel"})
    return (new.field, new.owner) == (old.field, old.owner) and new.field not in _REPEATABLE


def choices_of(given: Columns | None) -> Choices:
    if isinstance(given, Mapping):
        given = [f"{field}={header}" for field, header in given.items()]
    texts = (given,) if isinstance(given, str) else tuple(given or ())
    if len(texts) > _MOST_CHOICES:
        raise InputError(f"Give at most {_MOST_CHOICES:,} choices of columns.")
    return Choices(texts)


def row_spans(numbers: Iterable[int]) -> str:
    spans: list[list[int]] = []
    for number in sorted(numbers):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return ",".join(f"{first}-{last}" if last > first else str(first) for first, last in spans)


def _parts(text: str) -> _Said:
    if not isinstance(text, str) or len(text) > _LONGEST or not (found := _CHOICE.fullmatch(text)):
        raise InputError(
            f"A column is chosen as FIELD=HEADER, such as max=Rating, not {quoted(text)}."
        )
    table, written, owner, unit, value = found.groups()
    name, value = re.sub("[ -]", "_", written.strip().lower()), value.strip()
    if (field := _OTHER_NAMES.get(name, name)) not in (*_KIND_OF, IGNORE, DROP, KEEP, TABLE):
        hint = suggestion(name, _KIND_OF) or f" The fields are {', '.join(_KIND_OF)}."
        raise InputError(f"There is no field {quoted(written)}.{hint}")
    if value not in _VALUES.get(field, [value]):
        raise InputError(f"{field} is one of {', '.join(_VALUES[field])}, not {quoted(value)}.")
    if (field == "available") != bool(owner) and field not in PRICES:
        raise InputError("Say whose availability a column is, as in available[Solar]=HEADER.")
    return _Said(table, field, owner, unit, value)


def _spans(value: str) -> list[range]:
    found = [_ROWS.fullmatch(part.strip()) for part in value.split(",")]
    if not all(found):
        raise InputError(f"Rows are given by their numbers, such as 4,7-9, not {quoted(value)}.")
    return [range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each]


def _columns(value: str, titles: Sequence[str]) -> tuple[list[int], float | None]:
    """ "A+B" names two columns, and "Load" every "ZONE: Load" of a table with zones in its rows."""
    if (column := _find(value, titles)) is not None:
        return [column], None
    group = [n for n, title in enumerate(titles) if value in title.rsplit(": ", 1)]
    parts = [_find(part.strip(), titles) for part in value.split("+")]
    if group or None not in parts:
        return group or [part or 0 for part in parts], None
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
    return [column], factor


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
