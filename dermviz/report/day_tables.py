"""A day's results as sentences and tables of text."""

from collections.abc import Sequence

import numpy as np

from dermviz.engine import LIMIT_TOLERANCE, Chains
from dermviz.model.numbers import fixed, significant
from dermviz.report.table import NOTHING, Table
from dermviz.run import Run, day_of
from dermviz.studies.curtailment import curtailed
from dermviz.studies.savings import Saving

# So many units stand side by side in one table.
_UNITS_ACROSS = 7


def day_words(run: Run) -> list[str]:
    """What is curtailed, and how far ramps and stored energy were kept."""
    day, problem, periods = run.day, run.last.problem, day_of(run)
    assert day
    words = []
    if any(unit.available for unit in problem.units):
        unused = float(curtailed(problem, day).sum()) * periods.hours
        some = unused > LIMIT_TOLERANCE * periods.length
        amount = f"{significant(unused)} MWh" if some else "None"
        words.append(f"{amount} of the varying supply {'are' if some else 'is'} curtailed.")
    worst: dict[str, tuple[float, str]] = {}
    for stretch in run.stretches:
        for kind, _, _, excess in stretch.constraints:
            if isinstance(kind, Chains) and excess > LIMIT_TOLERANCE:
                worst[kind.noun] = max(worst.get(kind.noun, (0.0, "")), (excess, kind.unit))
    broken = [f"{what} by up to {significant(most)} {unit}" for what, (most, unit) in worst.items()]
    if broken:
        words.append(
            f"Drafts of the schedule on the way passed the limits on {' and '.join(broken)}."
        )
    return words


def batteries_table(run: Run, savings: Sequence[Saving]) -> Table:
    """A row for each battery with a capacity. Without any `savings` there is no column for them."""
    day, problem, periods = run.day, run.last.problem, day_of(run)
    assert day
    saved = {id: "needed" if amount is None else fixed(amount) for id, amount in savings}
    rows: list[tuple[str, ...]] = []
    for unit in problem.units:
        if unit.capacity is not None:
            power = periods.hours * np.array(day.power[unit.id])
            energies = (unit.capacity, power[power > 0].sum(), -power[power < 0].sum())
            name = unit.id if unit.bus is None else f"{unit.id}, at bus {unit.bus}"
            saving = [saved.get(unit.id, NOTHING)] if savings else []
            rows.append((name, *saving, *(fixed(energy, 1) for energy in energies)))
    energy_titles = (f"{title}\n(MWh)" for title in ("Capacity", "Takes in", "Gives out"))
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
    columns = [
        ("Demand\n(MW)", problem.demands.tolist()),
        ("Price\n($/MWh)", day.prices),
        *((f"{id}\n(MW)", values) for id, values in day.power.items()),
        *((f"{id}\n(MWh)", values) for id, values in day.stored.items()),
    ]
    notes = day_words(run)
    if any(unit.role == "battery" for unit in run.scenario.units):
        stored = " Its MWh are those stored after the period." * bool(day.stored)
        notes.append(f"A battery's power is what it takes in; below 0 it discharges.{stored}")
    tables, start, hours = [], periods.start_hour, periods.hours
    for first in range(0, len(columns), _UNITS_ACROSS):
        titles, values = zip(*columns[first : first + _UNITS_ACROSS], strict=True)
        rows: list[tuple[str, ...]] = [
            (str(t + 1), f"{round(start + t * hours, 2):g}", *map(fixed, cells))
            for t, cells in enumerate(zip(*values, strict=True))
        ]
        header, title = ("Period", "From\nhour", *titles), "Schedule" + ", continued" * (first > 0)
        tables.append(Table(title, header, ">" * len(header), rows, () if first else tuple(notes)))
    return tables
