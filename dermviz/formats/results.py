"""The results of a run, to take away."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from dermviz.accounts.curtailment import curtailed
from dermviz.accounts.energy import area_loads, emissions, tariff_prices
from dermviz.engine import GridResult, unit_results
from dermviz.formats.link import encode_link
from dermviz.formats.saved.sheets import SCHEDULE
from dermviz.formats.tables.delimited import write_delimited
from dermviz.formats.tables.workbook import write_workbook
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.run import Run, day_of, during
from dermviz.wording.periods import period_words

# Beyond this many units, links and events, the snippet carries the scenario packed.
_MOST_SPELT_OUT = 24


def dispatch_csv(run: Run) -> bytes:
    """A row for each unit; in a day, for each unit in each period."""
    header = "id,role,power (MW),optimal power (MW),price ($/MWh),min (MW),max (MW),state"
    if not any(unit.name or unit.fuel or unit.co2 for unit in run.scenario.units):
        return _by_period(run, header.split(","), lambda shown: unit_results(shown.result))
    return _by_period(run, [*header.split(","), "name", "fuel", "CO2 (t/h)"], _with_fuels)


def _with_fuels(run: Run) -> list[list[Any]]:
    by_unit = emissions(run.last)[run.period or 0].tolist()
    emitted = dict(zip(run.last.problem.ids, by_unit, strict=True))
    rows = zip(unit_results(run.result), run.scenario.units, strict=True)
    return [[*row, unit.name, unit.fuel, emitted.get(unit.id, 0.0)] for row, unit in rows]


def _by_period(run: Run, header: list[str], rows_of: Callable[[Run], Iterable[Any]]) -> bytes:
    if not (day := run.scenario.day):
        return write_delimited([header, *rows_of(run)])
    rows = ([*row, t + 1] for t in range(day.periods) for row in rows_of(during(run, t)))
    return write_delimited([[*header, "period"], *rows])


def schedule_rows(run: Run) -> list[list[Any]]:
    """A header, and a row for each period."""
    if not (day := run.day):
        raise InputError("This scenario has no day, so it has no schedule. Give it a profile.")
    periods = day_of(run)
    hours = periods.start_hour + periods.hours * np.arange(periods.periods)
    columns = {
        "period": range(1, periods.periods + 1),
        "from hour": hours.tolist(),
        "demand (MW)": run.last.problem.demands.tolist(),
        "price ($/MWh)": day.prices,
        **{f"{id} power (MW)": values for id, values in day.power.items()},
        **{f"{id} stored (MWh)": values for id, values in day.stored.items()},
        **{f"{id} on": list(map(int, values)) for id, values in day.on.items()},
        **{
            f"{id} {way} price ($/MWh)": prices.tolist()
            for (id, way), prices in tariff_prices(run.last).items()
        },
        **{f"area {area} load (MW)": mw.tolist() for area, mw in area_loads(run.last).items()},
    }
    if any(unit.available for unit in run.scenario.units):
        columns["curtailed (MW)"] = curtailed(run.last.problem, day).tolist()
    if any(unit.co2 for unit in run.scenario.units):
        columns["CO2 (t/h)"] = emissions(run.last).sum(axis=1).tolist()
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def schedule_csv(run: Run) -> bytes:
    return write_delimited(schedule_rows(run))


def schedule_workbook(run: Run) -> bytes:
    """The scenario's workbook, with one more sheet."""
    return write_workbook(run.scenario, {SCHEDULE: schedule_rows(run)})


def trajectories_csv(run: Run) -> bytes:
    """A row for each recorded frame. The step of an event has two: before it and after it.

    Of a day, it follows the period of highest demand, and the first column's name says so.
    """
    run = during(run)
    ids = [unit.id for unit in run.scenario.units]
    step = f"step, in {period_words(run)}" if run.scenario.day else "step"
    header = [step, "demand (MW)", "total supply (MW)", "residual ($/h)"]
    header += [f"{id} power (MW)" for id in ids] + [f"{id} price ($/MWh)" for id in ids]
    return write_delimited([header, *_frames(run, len(ids))])


def flows_csv(run: Run) -> bytes:
    """A row for each line, worst first."""
    header = ["line", "flow (MW)", "limit (MW)", "loading", "toll ($/MWh)"]
    return _by_period(run, header, _flows)


def _flows(run: Run) -> list[list[Any]]:
    return [[e.id, e.flow, e.limit, e.loading, e.toll] for e in _grid_of(run).worst_first]


def bus_prices_csv(run: Run) -> bytes:
    header = ["bus", "price ($/MWh)", "energy ($/MWh)", "congestion ($/MWh)"]
    named = run.scenario.grid and any(bus.name or bus.area for bus in run.scenario.grid.buses)
    if named:
        return _by_period(run, [*header, "name", "area"], _named_bus_prices)
    return _by_period(run, header, _bus_prices)


def _named_bus_prices(run: Run) -> list[list[Any]]:
    assert run.scenario.grid
    rows = zip(_bus_prices(run), run.scenario.grid.buses, strict=True)
    return [[*row, bus.name, bus.area] for row, bus in rows]


def _bus_prices(run: Run) -> list[list[Any]]:
    energy = run.price
    return [[bus, each, energy, each - energy] for bus, each in _grid_of(run).prices.items()]


def _grid_of(run: Run) -> GridResult:
    if grid := run.grid:
        return grid
    raise InputError("This scenario has no grid, so it has no line flows and no prices by bus.")


def python_snippet(scenario: Scenario) -> str:
    """A script that repeats the run and needs no file."""
    bare = scenario.model_copy(
        update={
            "description": "",
            "units": tuple(unit.model_copy(update={"position": None}) for unit in scenario.units),
        }
    )
    if (
        bare.grid
        or bare.day
        or len(bare.units) + len(bare.links) + len(bare.events) > _MOST_SPELT_OUT
    ):
        source = f'"{encode_link(bare)}"'
    else:
        lines = []
        for key, value in bare.to_data().items():
            if isinstance(value, list) and value:
                lines += [f"    {key!r}: [", *(f"        {item!r}," for item in value), "    ],"]
            elif getattr(bare, key) != Scenario.model_fields[key].default:
                lines.append(f"    {key!r}: {value!r},")
        source = "\n".join(["{", *lines, "}"])
    cost, price = 'run.cost, "$/h"', 'run.price, "$/MWh"'
    emitted = 'run.emissions, "t/h of CO2' + ", mean" * bool(bare.day) + '"'
    if bare.day:
        cost, price = f'run.day.cost, "$ for the {bare.day.noun}"', 'run.price, "$/MWh, mean"'
    return (
        f"import dermviz\n\nscenario = dermviz.load({source})\n"
        "run = dermviz.simulate(scenario)\n"
        f'print(run.status, "after", run.steps, "steps")\nprint({cost})\nprint({price})\n'
        + f"print({emitted})\n"
        * any(unit.co2 for unit in bare.units)
    )


def _frames(run: Run, size: int) -> Iterator[list[Any]]:
    for stretch in run.stretches:
        members, frames = stretch.problem.members, len(stretch.steps)
        power, prices = np.zeros((frames, size)), np.full((frames, size), np.nan)
        power[:, members], prices[:, members] = stretch.power, stretch.prices
        table = np.column_stack([stretch.total_supply, stretch.residual, power, prices])
        for step, row in zip(stretch.steps.tolist(), table.tolist(), strict=True):
            yield [step, stretch.demand, *(None if math.isnan(n) else n for n in row)]
