"""What is listed of each outage, on the page, in the terminal and in the report alike."""

from typing import NamedTuple

from dermviz.model.scale import Scale
from dermviz.studies.outages import LineOutage, LinkOutage, Screening, UnitOutage


class LossRow(NamedTuple):
    """Of a unit or a link. None is an empty cell."""

    lost: str
    demand: str
    islands: int
    island_cost: float | None
    power: float | None = None
    cost: float | None = None
    extra_cost: float | None = None
    price: float | None = None


class LineRow(NamedTuple):
    lost: str
    carried: float
    loading: float | None
    """The worst that is left, in per cent."""
    overloads: str


def loss_row(outage: UnitOutage | LinkOutage, of: Screening) -> LossRow:
    islands = outage.islands, outage.island_cost if outage.islands > 1 else None
    if isinstance(outage, LinkOutage):
        ends = (of.labels.get(id, id) for id in (outage.source, outage.target))
        return LossRow(" – ".join(ends), "met", *islands)
    figures = outage.power, outage.cost, outage.extra_cost, outage.price
    lost = of.labels.get(outage.id, outage.id)
    return LossRow(lost, _demand_words(outage, of.scale), *islands, *figures)


def _demand_words(outage: UnitOutage, scale: Scale) -> str:
    if outage.shortfall:
        way = "short" if outage.shortfall > 0 else "over"
        return f"{scale.exactly(abs(outage.shortfall))} {way}"
    if outage.overload:
        return f"{scale.exactly(outage.overload)} over line limits"
    if outage.island_shortfall:
        return f"{scale.exactly(outage.island_shortfall)} past limits in islands"
    return "met" if outage.feasible else "no unit left"


def line_row(outage: LineOutage) -> LineRow:
    loading = None if outage.worst_loading is None else 100 * outage.worst_loading
    return LineRow(outage.id, abs(outage.flow), loading, _overloads(outage))


def _overloads(outage: LineOutage) -> str:
    if outage.islands > 1:
        return "the grid splits"
    if outage.worst_loading is None:
        return "the flows are undefined"
    named = [f"{each.id} at {abs(each.flow) / each.limit:.0%}" for each in outage.overloads]
    more = outage.overloaded - len(named)
    return ", ".join(named + [f"{more:,} more"] * (more > 0)) or "none"
