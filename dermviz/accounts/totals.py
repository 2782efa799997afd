"""A dispatch added up over its whole day, by unit, bus and line: energy, money and congestion.

Amounts are in MWh, $ and tonnes, and prices in $/MWh. Without a day they are those of one hour.
"""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from dermviz.engine import Floats, LineLimits, Problem, Reference, StretchResult, day_at, unit_costs
from dermviz.model.records import Record
from dermviz.model.scenario import Scenario
from dermviz.run import strict_json


@dataclass(frozen=True)
class UnitTotals(Record):
    """`revenue` is at the price of its bus, less what it pays there for what it takes. `cost`
    includes tariffs, carbon and starts. Being on in the first period is no start."""

    id: str
    supplied: float = 0.0
    taken: float = 0.0
    revenue: float = 0.0
    cost: float = 0.0
    emissions: float = 0.0
    starts: int = 0

    @property
    def energy(self) -> float:
        """What it supplies, less what it takes."""
        return self.supplied - self.taken


@dataclass(frozen=True)
class Prices(Record):
    """Over the periods, each of which counts the same."""

    lowest: float
    mean: float
    highest: float


@dataclass(frozen=True)
class BusTotals(Record):
    id: str
    price: Prices
    load: float
    payment: float


@dataclass(frozen=True)
class LineTotals(Record):
    """`hours_at_limit` include the `hours_overloaded`. `peak_loading` is flow ÷ limit, and None
    without a limit. `rent` is toll × flow."""

    id: str
    hours_at_limit: float = 0.0
    hours_overloaded: float = 0.0
    peak_flow: float = 0.0
    peak_loading: float | None = None
    rent: float = 0.0


@dataclass(frozen=True)
class Totals(Record):
    """The lists are in the scenario's order. A tripped unit and an open line have only zeros."""

    central: bool
    """Whether these are the central optimum's figures, and not a run's."""
    hours: float
    cost: float
    emissions: float
    price: Prices
    """Of energy, without congestion."""
    loads_pay: float
    units_earn: float
    congestion_rent: float
    """That of all lines and the `shifter_rent`. It is what loads pay, less what units earn."""
    shifter_rent: float
    """The tolls on flow that phase shifters drive, which nobody pays, with their sign turned."""
    units: tuple[UnitTotals, ...]
    buses: tuple[BusTotals, ...]
    lines: tuple[LineTotals, ...]

    def to_data(self) -> dict[str, Any]:
        return strict_json(asdict(self))


def run_totals(stretch: StretchResult) -> Totals:
    """Of the stretch's last step, whether or not it has converged."""
    span, prices = stretch.setup.rows.span_of(LineLimits), np.array(day_at(stretch, -1).prices)
    tolls = stretch.row_record.tolls[:, span] if span else None
    supply = stretch.record.supply[-1]
    return _totals(stretch.scenario, stretch.problem, supply, prices, tolls, central=False)


def optimal_totals(scenario: Scenario, best: Reference) -> Totals:
    span = best.rows.span_of(LineLimits)
    tolls = best.tolls[:, span] if span else None
    return _totals(scenario, best.problem, best.supply, best.prices, tolls, central=True)


def _totals(
    scenario: Scenario,
    problem: Problem,
    supply: Floats,
    prices: Floats,
    tolls: Floats | None,
    central: bool,
) -> Totals:
    """`supply` is by power, `prices` of energy by period, and `tolls` by period and closed line."""
    hours, grid, lines = problem.hours, scenario.grid, problem.lines
    loads_pay, shifter_rent = hours * float(prices @ problem.demands), 0.0
    at_bus: dict[str | None, Floats] = {}
    buses: list[BusTotals] = []
    by_line: dict[str, LineTotals] = {}
    if grid and lines:
        tolls = np.zeros((problem.periods, len(lines.names))) if tolls is None else tolls
        by_bus = prices + lines.congestion(tolls).T
        for bus, price, load in zip(grid.buses, by_bus, hours * lines.loads.T, strict=True):
            at_bus[bus.id] = price
            buses.append(BusTotals(bus.id, _spread(price), float(load.sum()), float(price @ load)))
        by_line = _line_totals(problem, supply, tolls)
        loads_pay = sum(bus.payment for bus in buses)
        driven = lines.physics.flows(np.zeros(len(buses)))
        shifter_rent = 0.0 - hours * float((tolls @ driven).sum())
    paid = np.transpose([at_bus.get(unit.bus, prices) for unit in problem.units])
    by_unit = _unit_totals(problem, supply, paid)
    return Totals(
        central=central,
        hours=problem.periods * hours,
        cost=problem.cost_of(supply) * (problem.periods * hours),
        emissions=sum(unit.emissions for unit in by_unit.values()),
        price=_spread(prices),
        loads_pay=loads_pay,
        units_earn=sum(unit.revenue for unit in by_unit.values()),
        congestion_rent=sum(line.rent for line in by_line.values()) + shifter_rent,
        shifter_rent=shifter_rent,
        units=tuple(by_unit.get(unit.id) or UnitTotals(unit.id) for unit in scenario.units),
        buses=tuple(buses),
        lines=tuple(by_line.get(e.id) or LineTotals(e.id) for e in (grid.lines if grid else ())),
    )


def _spread(prices: Floats) -> Prices:
    return Prices(*(float(pick(prices)) + 0.0 for pick in (np.min, np.mean, np.max)))


def _unit_totals(problem: Problem, supply: Floats, paid: Floats) -> dict[str, UnitTotals]:
    """`paid` is the price by period and unit."""
    net = problem.by_unit(supply)
    rates = (
        np.maximum(net, 0.0),
        np.maximum(-net, 0.0),
        paid * net,
        problem.by_unit(unit_costs(problem.fleet, supply)),
        problem.emissions_of(supply),
    )
    sums = [(problem.hours * each.sum(axis=0) + 0.0).tolist() for each in rates]
    starts = (problem.on[1:] & ~problem.on[:-1]).sum(axis=0).tolist()
    return {each.id: each for each in map(UnitTotals, problem.ids, *sums, starts)}


def _line_totals(problem: Problem, supply: Floats, tolls: Floats) -> dict[str, LineTotals]:
    lines, hours = problem.lines, problem.hours
    assert lines
    flows = lines.flows(problem.by_period(supply))
    excess = np.maximum(flows - lines.upper, lines.lower - flows)
    limits = np.where(flows >= 0, lines.upper, -lines.lower)
    limited = (limits > 0) & np.isfinite(limits)
    loading = np.divide(np.abs(flows), limits, out=np.zeros(flows.shape), where=limited)
    columns = (
        hours * (excess >= -lines.tolerance).sum(axis=0),
        hours * (excess > lines.tolerance).sum(axis=0),
        np.abs(flows).max(axis=0),
        np.where(limited.any(axis=0), loading.max(axis=0), np.array(None)),
        hours * (tolls * flows).sum(axis=0) + 0.0,
    )
    found = map(LineTotals, lines.names, *(each.tolist() for each in columns))
    return {each.id: each for each in found}
