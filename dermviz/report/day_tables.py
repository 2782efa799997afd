"""A day's results as sentences and tables of text."""

from collections.abc import Iterable, Sequence
from itertools import compress, repeat

import numpy as np

from dermviz.accounts.curtailment import curtailed_by_unit
from dermviz.accounts.energy import area_loads, fuel_totals, tariff_prices, total_emissions
from dermviz.accounts.fuels import (
    STORAGE,
    UNKNOWN,
    unrated_connections,
    without_co2,
)
from dermviz.engine import LIMIT_TOLERANCE, Chains
from dermviz.model.numbers import count, fixed, significant
from dermviz.model.scale import MEGA, scale_of
from dermviz.model.units import Unit
from dermviz.report.table import NOTHING, Table, bus_labels
from dermviz.run import Run, day_of
from dermviz.studies.savings import Saving

# So many units stand side by side in one table.
_UNITS_ACROSS = 7


def day_words(run: Run) -> list[str]:
    """What is curtailed and emitted, and how far ramps and stored energy were kept."""
    day, problem, periods, scale = run.day, run.last.problem, day_of(run), scale_of(run.scenario)
    assert day
    words, tolerance = [], LIMIT_TOLERANCE / scale.factor
    if unused := curtailed_by_unit(problem, day):
        lost = float(np.sum(list(unused.values())))
        used = float(np.maximum([day.power[id] for id in unused], 0.0).sum())
        if lost > tolerance * periods.periods:
            amount, share = (
                scale.in_all(lost * periods.hours),
                significant(100 * lost / (lost + used), 2),
            )
            words.append(f"{amount} of the varying supply are curtailed, {share}% of it.")
        else:
            words.append("None of the varying supply is curtailed.")
    if any(unit.co2 for unit in problem.units):
        words.append(f"The {periods.noun}'s emissions are {emissions_words(run)}.")
    worst: dict[str, tuple[float, str]] = {}
    for stretch in run.stretches:
        for kind, _, _, excess in stretch.constraints:
            if isinstance(kind, Chains) and excess > tolerance:
                found = scale.factor * excess, kind.unit.replace(MEGA.power, scale.power)
                worst[kind.noun] = max(worst.get(kind.noun, (0.0, "")), found)
    broken = [f"{what} by up to {significant(most)} {unit}" for what, (most, unit) in worst.items()]
    if broken:
        words.append(
            f"Drafts of the schedule on the way passed the limits on {' and '.join(broken)}."
        )
    return words


def emissions_words(run: Run) -> str:
    """The CO₂ of a whole day, or else of an hour, and what the carbon price makes it cost."""
    scenario, day = run.scenario, run.scenario.day
    tonnes, per = total_emissions(run.last), "" if day else "/h"
    words = f"{scale_of(scenario).weighed(tonnes)}{per} of CO₂"
    if price := scenario.carbon_price:
        words += f", which at {price:,.10g} $/t make up {fixed(price * tonnes)} ${per} of the cost"
    unrated = _unrated(scenario.units)
    return words + f" (not counting {unrated})" * bool(unrated)


def _unrated(units: Sequence[Unit]) -> str:
    """The units whose emissions are not known, in words; empty if there are none."""
    counts = {
        "fossil unit": len(without_co2(units)),
        "grid connection": len(unrated_connections(units)),
    }
    named = " and ".join(count(number, noun) for noun, number in counts.items() if number)
    return named and f"{named} with no CO₂ rate"


def fuels_table(run: Run) -> Table:
    """A row for each fuel, from the top of the stack down; none unless a generator's is known."""
    totals, scale, units = fuel_totals(run.last), scale_of(run.scenario), run.last.problem.units
    if {each.fuel for each in totals} <= {UNKNOWN, STORAGE}:
        return Table("By fuel", (), "", [])
    columns = {
        f"Supplies\n({scale.energy})": [each.supplied for each in totals],
        f"Takes\n({scale.energy})": [each.taken for each in totals],
        f"Curtailed\n({scale.energy})": [each.curtailed for each in totals],
        f"CO₂\n({scale.mass})": [each.emitted for each in totals],
    }
    possible = (
        True,
        any(unit.supply_range[0] < 0 for unit in units),
        any(unit.available for unit in units),
        any(unit.co2 for unit in units),
    )
    columns = dict(compress(columns.items(), possible))
    rows: list[tuple[str, ...]] = [
        (each.fuel, *(scale.fixed(amount, 1) for amount in amounts))
        for each, *amounts in zip(totals, *columns.values(), strict=True)
    ]
    notes = (f"Emissions are not known for {unrated}.",) if (unrated := _unrated(units)) else ()
    return Table("By fuel", ("Fuel", *columns), "<" + ">" * len(columns), rows[::-1], notes)


def batteries_table(run: Run, savings: Sequence[Saving]) -> Table:
    """A row for each battery with a capacity. Without any `savings` there is no column for them."""
    day, problem, periods = run.day, run.last.problem, day_of(run)
    assert day
    saved = {id: "needed" if amount is None else fixed(amount) for id, amount in savings}
    rows: list[tuple[str, ...]] = []
    scale, buses = scale_of(run.scenario), bus_labels(run.scenario)
    for unit in problem.units:
        if unit.capacity is not None:
            power = periods.hours * np.array(day.power[unit.id])
            energies = (unit.capacity, power[power > 0].sum(), -power[power < 0].sum())
            name = unit.label + (f", at bus {buses.get(unit.bus, unit.bus)}" if unit.bus else "")
            saving = [saved.get(unit.id, NOTHING)] if savings else []
            rows.append((name, *saving, *(scale.fixed(energy, 1) for energy in energies)))
    energy_titles = (
        f"{title}\n({scale.energy})" for title in ("Capacity", "Takes in", "Gives out")
    )
    header = ("Battery", *["Saves\n($)"] * bool(savings), *energy_titles)
    notes = (_savings_note(periods.noun, savings, len(rows)),) if savings else ()
    return Table("Batteries", header, "<".ljust(len(header), ">"), rows, notes)


def _savings_note(noun: str, savings: Sequence[Saving], batteries: int) -> str:
    note = (
        f"A saving is the least cost of the {noun} without that battery, less that with it. "
        "Both are solved centrally."
    )
    if any(each.amount is None for each in savings):
        note += f" Without one that is needed, the {noun} cannot be met."
    if len(savings) < batteries:
        note += f" Only {len(savings):,} of the {batteries:,} savings have been worked out."
    return note


def schedule_tables(run: Run) -> list[Table]:
    """A row for each period: demand and price, then the units' powers and the stored energy."""
    if not (day := run.day):
        return []
    problem, periods = run.last.problem, day_of(run)
    scale, labels = scale_of(run.scenario), {unit.id: unit.label for unit in run.scenario.units}

    def sized(title: str, unit: str, values: Iterable[float]) -> tuple[str, list[str]]:
        return f"{title}\n({unit})", list(map(scale.fixed, values))

    def power(id: str) -> tuple[str, list[str]]:
        title, cells = sized(labels[id], scale.power, day.power[id])
        on = day.on.get(id, repeat(True))
        return title, [cell if runs else "off" for cell, runs in zip(cells, on, strict=False)]

    columns = [
        sized("Demand", scale.power, problem.demands),
        *(sized(f"Area {area}", scale.power, mw) for area, mw in area_loads(run.last).items()),
        ("Price\n($/MWh)", list(map(fixed, day.prices))),
        *(
            (f"{labels[id]}, {way}\n($/MWh)", list(map(fixed, prices)))
            for (id, way), prices in tariff_prices(run.last).items()
        ),
        *map(power, day.power),
        *(sized(labels[id], scale.energy, values) for id, values in day.stored.items()),
    ]
    notes = day_words(run)
    if any(unit.role == "battery" for unit in run.scenario.units):
        stored = f" Its {scale.energy} are those stored after the period." * bool(day.stored)
        notes.append(f"A battery's power is what it takes in; below 0 it discharges.{stored}")
    tables, start, hours = [], periods.start_hour, periods.hours
    for first in range(0, len(columns), _UNITS_ACROSS):
        titles, values = zip(*columns[first : first + _UNITS_ACROSS], strict=True)
        rows: list[tuple[str, ...]] = [
            (str(t + 1), f"{round(start + t * hours, 2):g}", *cells)
            for t, cells in enumerate(zip(*values, strict=True))
        ]
        header, title = ("Period", "From\nhour", *titles), "Schedule" + ", continued" * (first > 0)
        tables.append(Table(title, header, ">" * len(header), rows, () if first else tuple(notes)))
    return tables
