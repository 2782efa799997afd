"""Where two readings of a table would give different answers, the user is asked."""

import re

from dermviz.formats.asking.choices import DROP, KEEP, row_spans
from dermviz.formats.asking.reading import IGNORE, Answer, Reading, naming
from dermviz.formats.fleet.layout import TARIFF, UnitTable
from dermviz.formats.fleet.quantities import measure_of, misread
from dermviz.formats.tables.columns import EXPECTED
from dermviz.formats.tables.fields import COSTS, FIELDS, LETTERS, POWERS
from dermviz.formats.tables.measures import TERMS
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.model.errors import InputError
from dermviz.model.names import listed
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


def ask_about(table: UnitTable, reading: Reading) -> None:
    """Gives the reading its questions."""
    has_cost = table.columns.keys() & _RUNNING_COSTS or table.rivals
    if not has_cost and not any(table.titles):
        reading.ask(f"These look like units' numbers, but there is no header. {EXPECTED}", [])
    elif not has_cost:
        place, titles = table.sheet.place(table.header), listed(filter(None, table.titles))
        text = f"{place}: no cost column among {titles} is known to depend on output. {EXPECTED}"
        reading.ask(text, [])
    for ask in (_rivals, _headers, _odd_rows, _swapped):
        ask(table, reading)
    if has_cost:
        _look_alikes(table, reading)
        _min_as_share(table, reading)


def _rivals(table: UnitTable, reading: Reading) -> None:
    titles, columns = table.titles, table.columns
    for field, rivals in table.rivals.items():
        uses = (reading.use(LETTERS.get(field, field), n) for n in rivals[:5])
        reading.ask(
            f"The columns {listed(titles[n] for n in rivals)} all mean {field}.", rivals, *uses
        )
    letters = [field for field in LETTERS if field in columns]
    named = [field for field in TERMS if field in columns and field not in table.told]
    sets = [letters, named] if len(letters) + len(named) > 3 or {"b", "beta"} <= {*columns} else []
    if columns.keys() >= {"heat_rate", "fuel_price"} and not table.told & {"heat_rate", "beta"}:
        sets = sets or [["heat_rate", "fuel_price"], [f for f in ("beta", "b") if f in columns]]
    if sets and all(sets):
        one, other = ([columns[field] for field in each] for each in sets)
        first, second = (listed(map(reading.name, sorted(each))) for each in (one, other))
        pairs = (first, other), (second, one)
        uses = (reading.answer(f"Use {kept}", IGNORE, *dropped) for kept, dropped in pairs)
        reading.ask(
            f"There are two sets of cost columns: {first}; and {second}.", one + other, *uses
        )
    if "cubic" in columns and "alpha" not in columns:
        terms = (("beta", "gamma"), ("gamma", "beta"), ("cubic", "alpha"))
        falling = tuple(naming(to, columns[f], titles) for f, to in terms if f in columns)
        text = f"{reading.quoted(columns['cubic'])} could be a cubic or a constant term."
        reading.ask(
            text, [columns["cubic"]], Answer("The first is quadratic, the last constant", falling)
        )


def _headers(table: UnitTable, reading: Reading) -> None:
    for field, n in table.columns.items():
        if doubt := misread(table, field):
            meant = {**LETTERS, "capacity": "max"}.get(field, field.removesuffix("_share"))
            units = FIELDS[meant].units[:3]
            example = naming(meant, n, table.titles, units[0], "*1000")
            text = (
                f"The column {reading.quoted(n)} {doubt}. A factor can follow it, as in {example}."
            )
            reading.ask(text, [n], *reading.in_units(meant, n, units), reading.leave_out(n))
    bare = {f: table.columns[f] for f in POWERS if f in table.columns and not measure_of(table, f)}
    above = (row for row in table.above if any("kw" in str(cell).lower() for cell in row.cells))
    if "max" in bare and "max" not in table.told and (title := next(above, None)):
        answers = (
            Answer(
                f"They are in {u}", tuple(naming(f, n, table.titles, u) for f, n in bare.items())
            )
            for u in ("kW", "MW")
        )
        text = f"{table.sheet.place(title)} mentions kW, but the limits' headers give no unit."
        reading.ask(text, [*bare.values()], *answers)


def _odd_rows(table: UnitTable, reading: Reading) -> None:
    if odd := table.odd_rows:
        first, spans = odd[0], row_spans(row.number for row in odd)
        more = f", and so {'has' if len(odd) == 2 else 'have'} {count(len(odd) - 1, 'other row')}"
        text = (
            f"{table.sheet.place(first)} has {count(len(first.cells), 'cell')} for the header's "
            f"{len(table.titles)}{more * (len(odd) > 1)}."
        )
        kept = Answer("Units, with the rest blank", (f"{KEEP}={spans}",))
        reading.ask(text, [], Answer("Not units", (f"{DROP}={spans}",)), kept)


def _values(table: UnitTable, column: int) -> list[float]:
    cells = [cell for row in table.rows[:_SAMPLE] if is_number(cell := row.cell(column))]
    try:
        numbers = Numbers(cells, table.sheet.separator)
        return [numbers.read(cell, "", is_power=True) or 0.0 for cell in cells]
    except InputError:
        return [1.0] * len(cells)


def _swapped(table: UnitTable, reading: Reading) -> None:
    """Many books call the quadratic term alpha."""
    if table.columns.keys() >= {*TERMS} and not table.told & {*TERMS}:
        alpha, _, gamma = columns = [table.columns[field] for field in TERMS]
        rows = zip(*(_values(table, column) for column in columns), strict=False)
        unlikely = sum(0 < a < b < g or 0 < 100 * a < min(b, g) > 0.3 * b for a, b, g in rows)
        stated = measure_of(table, "alpha") or measure_of(table, "gamma")
        if 2 * unlikely > min(len(table.rows), _SAMPLE) and not stated:
            either = (
                reading.answer(f"{reading.quoted(n)} is quadratic", "gamma", n)
                for n in (alpha, gamma)
            )
            text = f"By their sizes, {reading.quoted(alpha)} looks like the quadratic term."
            reading.ask(text, columns, *either)


def _min_as_share(table: UnitTable, reading: Reading) -> None:
    if {"min", "max"} <= table.columns.keys() and not measure_of(table, "min"):
        column = table.columns["min"]
        least, most = _values(table, column), _values(table, table.columns["max"])
        fractions = any(0 < each < 1 for each in least) and max(least) <= 1
        marked = any(str(row.cell(column)).endswith("%") for row in table.rows)
        if "min" not in table.told and (marked or (fractions and max(most or [0]) >= _LARGE_MW)):
            share = reading.answer("A share of the max", "min_share", column)
            text = f"{reading.quoted(column)} could be a share of the max, or a power."
            reading.ask(text, [column], share, reading.answer("A power", "min", column))


def _look_alikes(table: UnitTable, reading: Reading) -> None:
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
            uses = (
                reading.answer(f"It is the {FIELDS[f].title.lower()}", f, column) for f in fields
            )
            what = "limit" if fields[0] in ("min", "max") else "part of the cost"
            text = f"The column {reading.quoted(column)} is not used, but looks like a {what}."
            reading.ask(text, [column], reading.leave_out(column), *uses)
    if columns.keys() & {"heat_rate", "fuel_efficiency"} and "fuel_price" not in columns:
        reading.ask("A heat rate is a cost only with a fuel price, and no column holds one.", [])
