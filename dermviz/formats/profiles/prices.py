"""A profile's buying and selling prices: whose they are, and in which unit."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

from dermviz.formats.asking.reading import IGNORE, Choice
from dermviz.formats.network import loosely
from dermviz.formats.profiles.columns import Columns
from dermviz.formats.profiles.layout import split_cell
from dermviz.formats.profiles.series import Series
from dermviz.formats.profiles.words import BUYING, SELLING, words
from dermviz.formats.tables.fields import PRICES, SERIES
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import price_measure_in
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import rounded, significant
from dermviz.model.omissions import LeftOut
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit

_FUEL = "grid"
_CONNECTIONS = ("grid", "grid connection", "utility", "mains")
_OF_SOMETHING_ELSE = re.compile(r"\b(?:gas|coal|oil|fuel|co2|carbon|reserves?|capacity)\b")
_AN_AMOUNT = re.compile(r"\b(?:costs?|amount|bill\w*|revenue|total)\b")
_OTHER_MONEY = re.compile(r"[€£¥₹]|\b(?:eur\w*|gbp|[nsd][oek]k|chf|pln|inr|ore|pence)\b")
# Prices that stay below this may well be per kWh. So may any at a site of less than a MW.
_LEAST_PER_MWH, _SMALL_SITE = 2.0, 1.0
# A new connection's limits are this many times all that could pass it, so that they never bind.
_ROOM = 2


def connection_of(units: Sequence[Unit]) -> str | None:
    """The id of the grid connection: a generator called so, or one that trades at a tariff."""
    generators = [unit for unit in units if unit.role == "generator"]
    called = [u for u in generators if {loosely(u.id), loosely(u.fuel or "")} & {*_CONNECTIONS}]
    trading = [u for u in generators if u.has_tariff and u.supply_range[0] < 0 < u.supply_range[1]]
    found = called or trading
    if found[1:]:
        raise InputError(
            f"Any of {listed(unit.id for unit in found)} could be the grid connection. Say whose "
            f"the price is, as in --column 'price[{found[0].id}]=HEADER'."
        )
    return found[0].id if found else None


def settle_prices(file: Columns, scenario: Scenario) -> None:
    """Gives each price its unit, asks about rivals, and leaves out what is no tariff."""
    table, rivals = file.table, defaultdict[tuple[str, str | None], list[int]](list)
    told = {choice.column: choice for choice in table.told if choice.field in PRICES}
    settled = {(table.meanings[n].field, table.meanings[n].owner) for n in told}
    for n in table.columns(*PRICES):
        meaning = table.meanings[n]
        whose = meaning.field, meaning.owner
        if n not in told and whose in settled:
            table.meanings[n] = Choice(IGNORE, n)
        elif n not in told and (why := _no_tariff(file, meaning, scenario)):
            del table.meanings[n]
            use = table.use(meaning.field, n).choices[0]
            note = f"left out {table.quoted(n)}, {why}. To buy at it, choose {use}."
            table.notes.append(LeftOut(f"{table.sheet.file}: {note}"))
        else:
            rivals[whose].append(n)
    for (field, owner), columns in rivals.items():
        choice = f"{field}[{owner}]" if owner else field
        if columns[1:]:
            what = SERIES[field].title.lower()
            text = f"Any of {listed(map(table.name, columns))} could be the {what}."
            table.ask(text, columns, *(table.use(choice, n) for n in columns[:5]))
        else:
            meaning = table.meanings[columns[0]]
            table.meanings[columns[0]] = meaning._replace(
                unit=_measure(file, meaning, choice, scenario)
            )


def _no_tariff(file: Columns, meaning: Choice, scenario: Scenario) -> str:
    """Why a column of money is not used unless the user says so; empty if it is."""
    title = file.table.titles[meaning.column]
    said, measure = words(title), price_measure_in(title)
    if not measure and (_AN_AMOUNT.search(said) or "/" in parts(title[:200])[1]):
        return "which is no price per MWh or kWh"
    if meaning.owner:
        return ""
    if _OF_SOMETHING_ELSE.search(said):
        return "which is no price of electricity"
    # Operators publish their market's price beside its load.
    of_a_site = measure.endswith("kWh") or BUYING.search(said) or SELLING.search(said)
    if file.table.columns("load") and not of_a_site and not connection_of(scenario.units):
        return "as there is no grid connection"
    return ""


def _measure(file: Columns, meaning: Choice, choice: str, scenario: Scenario) -> str:
    table, n = file.table, meaning.column
    name, own = table.quoted(n), price_measure_in(meaning.unit or table.titles[n])
    own = own or price_measure_in(split_cell(table.rows[0].cell(n))[1])
    if _OTHER_MONEY.search(f"{table.titles[n]} {words(table.titles[n])} {file.context.about}"):
        table.notes.append("Money is shown as $, with no exchange rate applied.")
    beside = {price_measure_in(table.titles[each]) for each in table.columns(*PRICES)} - {""}
    found = [own] if own else file.context.price_measures or sorted(beside)
    if len(found) == 1 and (own or not meaning.unit):
        return found[0]
    small = abs(file.values([n])).max() < _LEAST_PER_MWH or abs(scenario.demand) < _SMALL_SITE
    if found or meaning.unit or (small and not meaning.factor):
        answers = table.in_units(choice, n, SERIES["price"].units)
        table.ask(f"The unit of the price {name} is in doubt.", [n], *answers)
        return ""
    table.notes.append(f"{name} gives no unit, and is read as $/MWh.")
    return "$/MWh"


def new_connection(
    scenario: Scenario, series: Series, peak: float, others: list[Unit], notes: list[str]
) -> list[Unit]:
    """A grid connection, if prices are given for one and there is none. `peak` is the load's MW."""
    buys, sells = (None in series.of(field) for field in PRICES)
    if not (buys or sells) or connection_of(units := [*scenario.units, *others]):
        return []
    limits = (abs(end) for unit in units for end in unit.supply_range if math.isfinite(end))
    size = rounded(_ROOM * (abs(peak) + math.fsum(limits)), 1) or 1.0
    id = next(each for each in ("Grid", "Grid connection") if each not in {u.id for u in units})
    bus = max(scenario.grid.buses, key=lambda each: each.load).id if scenario.grid else None
    does = " and ".join(["buy"] * buys + ["sell"] * sells)
    notes.append(
        f"There was no grid connection, so {quoted(id)} is added"
        + (f" at the bus of highest load, {quoted(bus)}" if bus else "")
        + f". It can {does} up to {significant(size, 4)} MW"
        + ("." if buys and sells else f", and has no price to {'sell' if buys else 'buy'} at.")
    )
    return [Unit(id=id, fuel=_FUEL, min=-size * sells + 0.0, max=size * buys, bus=bus)]


def _opened(connection: Unit, field: str, notes: list[str]) -> dict[str, float | None]:
    """A connection that was made for one direction gains the other, once that has a price."""
    limit, other = ("max", connection.min) if field == "price" else ("min", connection.max)
    if getattr(connection, limit) != 0 or not other:
        return {}
    name, way = quoted(connection.label), "buy" if field == "price" else "sell"
    if connection.fuel != _FUEL or getattr(connection, field) is not None:
        notes.append(f"{name} cannot {way} while its {limit} is 0.")
        return {}
    notes.append(f"{name} can now {way} too, up to {abs(other):,.10g} MW.")
    return {limit: -other}


def with_prices(units: list[Unit], series: Series, notes: list[str]) -> list[Unit]:
    changed = {unit.id: unit for unit in units}
    for field in PRICES:
        for owner, column in series.of(field).items():
            unit = changed[owner or connection_of(units) or ""]
            opened = {} if owner else _opened(unit, field, notes)
            changed[unit.id] = unit.model_copy(update={field: tuple(column.values)} | opened)
            what = f"{SERIES[field].title.lower()} of {quoted(unit.label)}"
            more = ", on top of its own cost" if unit.beta or unit.gamma or unit.curve else ""
            span = " to ".join(significant(pick(column.values), 4) for pick in (min, max))
            notes.append(f"{quoted(column.title)} is the {what}{more}: {span} $/MWh.")
    return list(changed.values())
