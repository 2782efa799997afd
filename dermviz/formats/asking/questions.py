"""Where two readings of a table would give different answers, the user is asked."""

import re
from collections.abc import Iterator

from dermviz.formats.asking.choices import DROP, FIELDS, IGNORE, KEEP, row_spans
from dermviz.formats.asking.reading import Answer, Question, naming
from dermviz.formats.fleet.layout import TARIFF, UnitTable
from dermviz.formats.fleet.quantities import UNITS, misread
from dermviz.formats.tables.columns import EXPECTED
from dermviz.formats.tables.headers import COSTS, POWERS, parts
from dermviz.formats.tables.measures import TERMS
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count

_RUNNING_COSTS = {"gamma", "beta", "a", "b", "c", "curve", "heat_rate", "fuel_efficiency", *TARIFF}
# The first pattern that a header holds says what its column might be. Start-up costs, reactive
# limits and the like are plainly something else.
_MIGHT_BE = (
    (r"start|shut|capital|capex|invest|build|overnight|fom|fixed|year|life|time|react|^q", ()),
    (r"^v(m|min|max)|volt|ramp|up|down|hour|reserve|outage|emis|co2|nox|so2|cold|hot|warm", ()),
    (r"heatrate|^hr", ("heat_rate",)),
    (r"fuel.*(price|cost)|(gas|coal|oil)price", ("fuel_price", "variable_cost")),
    (r"vom|variable|^var|^om$", ("variable_cost",)),
    (r"gamma|γ|quad", ("gamma",)),
    (r"alpha|α|noload", ("alpha",)),
    (r"beta|β|cost|price|preis|kosten|tariff|bid|offer|[$€£]", ("beta", "variable_cost")),
    (r"min|lower|^low|stable|mustrun|lsl", ("min", "min_share")),
    (r"max|capac|rating|rated|upper|^high|hsl|nameplate|size|leistung|[kmg]w$", ("max",)),
)
_SAMPLE = 200
# Beside a max this large, a min below 1 MW is unlikely.
_LARGE_MW = 20
_LETTERS = {"a": "gamma", "b": "beta", "c": "alpha"}


def questions(table: UnitTable) -> list[Question]:
    found = [*_rivals(table), *_headers(table), *_odd_rows(table), *_swapped(table)]
    if not table.columns.keys() & _RUNNING_COSTS and not table.rivals:
        return [_no_running_cost(table), *found]
    return [*found, *_look_alikes(table), *_min_as_share(table)]


def _name(table: UnitTable, column: int) -> str:
    return quoted(table.titles[column]) if table.titles[column] else f"#{column + 1}"


def _no_running_cost(table: UnitTable) -> Question:
    if not any(table.titles):
        return Question(f"These look like units' numbers, but there is no header. {EXPECTED}")
    return Question(
        f"{table.sheet.place(table.header)}: no cost column among "
        f"{listed(filter(None, table.titles))} is known to depend on output. {EXPECTED}"
    )


def _rivals(table: UnitTable) -> Iterator[Question]:
    titles, columns = table.titles, table.columns
    for field, rivals in table.rivals.items():
        meant = _LETTERS.get(field, field)
        names = listed(titles[n] for n in rivals)
        answers = (
            Answer(f"Use {_name(table, n)}", (naming(meant, n, titles),)) for n in rivals[:5]
        )
        yield Question(f"The columns {names} all mean {field}.", tuple(answers), tuple(rivals))
    letters = [field for field in "abc" if field in columns]
    named = [field for field in TERMS if field in columns and field not in table.told]
    sets = [letters, named] if len(letters) + len(named) > 3 or {"b", "beta"} <= {*columns} else []
    if columns.keys() >= {"heat_rate", "fuel_price"} and not table.told & {"heat_rate", "beta"}:
        sets = sets or [["heat_rate", "fuel_price"], [f for f in ("beta", "b") if f in columns]]
    if sets and all(sets):
        one, other = ([columns[field] for field in each] for each in sets)
        first, second = (", ".join(_name(table, n) for n in sorted(each)) for each in (one, other))
        answers = (
            Answer(f"Use {kept}", tuple(naming(IGNORE, n, titles) for n in dropped))
            for kept, dropped in ((first, other), (second, one))
        )
        text = f"There are two sets of cost columns: {first}; and {second}."
        yield Question(text, tuple(answers), (*one, *other))
    if "cubic" in columns and not columns.keys() & {"alpha"}:
        cubic = columns["cubic"]
        terms = [(columns.get(f), to) for f, to in (("beta", "gamma"), ("gamma", "beta"))]
        falling = [naming(to, n, titles) for n, to in [*terms, (cubic, "alpha")] if n is not None]
        text = f"{_name(table, cubic)} could be a cubic or a constant term."
        yield Question(
            text, (Answer("The first is quadratic, the last constant", tuple(falling)),), (cubic,)
        )


def _headers(table: UnitTable) -> Iterator[Question]:
    titles = table.titles
    for field, column in table.columns.items():
        if doubt := misread(table, field):
            meant = {**_LETTERS, "capacity": "max"}.get(field, field.removesuffix("_share"))
            usual, *_ = UNITS[meant]
            answers = [
                Answer(f"It is in {u}", (naming(meant, column, titles, u),))
                for u in UNITS[meant][:3]
            ]
            text = f"The column {_name(table, column)} {doubt}."
            factor = (
                f" A factor can follow it, as in {naming(meant, column, titles, usual, '*1000')}."
            )
            yield Question(text + factor, (*answers, _unused(table, column)), (column,))
    bare = [f for f in POWERS if f in table.columns and not parts(table.headers[f])[1]]
    above = (row for row in table.above if any("kw" in str(cell).lower() for cell in row.cells))
    if "max" in bare and "max" not in table.told and (title := next(above, None)):
        columns = tuple(table.columns[field] for field in bare)
        answers = [
            Answer(
                f"They are in {unit}",
                tuple(naming(f, table.columns[f], titles, unit) for f in bare),
            )
            for unit in ("kW", "MW")
        ]
        text = f"{table.sheet.place(title)} mentions kW, but the limits' headers give no unit."
        yield Question(text, tuple(answers), columns)


def _unused(table: UnitTable, column: int) -> Answer:
    return Answer("Leave it out", (naming(IGNORE, column, table.titles),))


def _odd_rows(table: UnitTable) -> Iterator[Question]:
    if odd := table.odd_rows:
        first, spans = odd[0], row_spans(row.number for row in odd)
        more = f", and so {'has' if len(odd) == 2 else 'have'} {count(len(odd) - 1, 'other row')}"
        text = (
            f"{table.sheet.place(first)} has {count(len(first.cells), 'cell')} for the header's "
            f"{len(table.titles)}{more * (len(odd) > 1)}."
        )
        kept = Answer("Units, with the rest blank", (f"{KEEP}={spans}",))
        yield Question(text, (Answer("Not units", (f"{DROP}={spans}",)), kept))


def _values(table: UnitTable, column: int) -> list[float]:
    cells = [cell for row in table.rows[:_SAMPLE] if is_number(cell := row.cell(column))]
    try:
        numbers = Numbers(cells, table.sheet.separator)
        return [numbers.read(cell, "", is_power=True) or 0.0 for cell in cells]
    except InputError:
        return [1.0] * len(cells)


def _swapped(table: UnitTable) -> Iterator[Question]:
    """Many books call the quadratic term alpha."""
    if table.columns.keys() >= {*TERMS} and not table.told & {*TERMS}:
        alpha, beta, gamma = columns = tuple(table.columns[field] for field in TERMS)
        rows = zip(*(_values(table, column) for column in columns), strict=False)
        unlikely = sum(0 < a < b < g or 0 < 100 * a < min(b, g) > 0.3 * b for a, b, g in rows)
        stated = any(parts(table.headers[field])[1] for field in ("alpha", "gamma"))
        if 2 * unlikely > min(len(table.rows), _SAMPLE) and not stated:
            answers = (
                Answer(f"{_name(table, n)} is quadratic", (naming("gamma", n, table.titles),))
                for n in (alpha, gamma)
            )
            text = f"By their sizes, {_name(table, alpha)} looks like the quadratic term."
            yield Question(text, tuple(answers), (alpha, beta, gamma))


def _min_as_share(table: UnitTable) -> Iterator[Question]:
    if {"min", "max"} <= table.columns.keys() and not parts(table.headers["min"])[1]:
        column, titles = table.columns["min"], table.titles
        least, most = _values(table, column), _values(table, table.columns["max"])
        fractions = any(0 < each < 1 for each in least) and max(least) <= 1
        marked = any(str(row.cell(column)).endswith("%") for row in table.rows)
        if "min" not in table.told and (marked or (fractions and max(most or [0]) >= _LARGE_MW)):
            share = Answer("A share of the max", (naming("min_share", column, titles),))
            power = Answer("A power", (naming("min", column, titles),))
            text = f"{_name(table, column)} could be a share of the max, or a power."
            yield Question(text, (share, power), (column,))


def _look_alikes(table: UnitTable) -> Iterator[Question]:
    titles, columns = table.titles, table.columns
    cost_is_settled = bool(table.told & {"beta", "curve"})
    for column in table.unused:
        word = re.sub(r"[^\w$€£]|_", "", titles[column][:200].casefold())
        fields = next((fields for pattern, fields in _MIGHT_BE if re.search(pattern, word)), ())
        if not fields or not any(_values(table, column)):
            continue
        if fields[0] in ("min", "max"):
            asked = not columns.keys() & {*fields, *table.rivals}
        else:
            asked = not cost_is_settled and not table.told & {*fields}
            # Beside a marginal cost, a heat rate without a price for the fuel changes nothing.
            asked &= (
                fields != ("heat_rate",) or "fuel_price" in columns or not columns.keys() & {*COSTS}
            )
        if asked:
            answers = [
                Answer(f"It is the {FIELDS[f].lower()}", (naming(f, column, titles),))
                for f in fields
            ]
            what = "limit" if fields[0] in ("min", "max") else "part of the cost"
            text = f"The column {_name(table, column)} is not used, but looks like a {what}."
            yield Question(text, (_unused(table, column), *answers), (column,))
    if columns.keys() & {"heat_rate", "fuel_efficiency"} and "fuel_price" not in columns:
        yield Question("A heat rate is a cost only with a fuel price, and no column holds one.")
