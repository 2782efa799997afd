"""An outage screening as tables of text, worst first."""

from dermviz.model.numbers import count, fixed
from dermviz.model.scale import Scale
from dermviz.report.grid_tables import line_outage_table
from dermviz.report.outage_rows import LossRow, loss_row
from dermviz.report.table import NOTHING, Table, rounded, signed
from dermviz.studies.outages import Screening, ranked


def outage_tables(screening: Screening, most: int | None = None) -> list[Table]:
    """The tables of units, links and lines. Each lists up to `most` cases, and counts the rest."""
    units = _unit_table(screening, most)
    links = [_link_table(screening, most)] if screening.links else []
    return [units, *links, *([line_outage_table(screening, most)] if screening.lines else [])]


def _unit_table(screening: Screening, most: int | None) -> Table:
    units = ranked(screening.units)
    short = sum(not each.feasible for each in units)
    split = sum(each.islands > 1 for each in units)
    notes = [
        f"{count(len(units), 'unit')} lost in turn, before any events. "
        + _cases(short, "the demand cannot be met", "The demand can always be met.")
        + f" {_splits(split)}",
        *filter(None, [screening.note]),
        *_left_out(len(units), most),
        "Extra cost is the change in the optimum, without the lost unit's own fixed cost. Island "
        "cost comes on top, because islands cannot trade with each other.",
    ]
    screened = len(units) + len(screening.links) + len(screening.lines)
    if screened < screening.total:
        notes.insert(
            0,
            f"This screening is partial: it covers {screened:,} of {screening.total:,} cases, so "
            'worse ones may be missing. "dermviz outages" runs them all.',
        )
    header = (
        *("Unit lost", "Demand", "Cost\n($/h)", "Extra cost\n($/h)", "Price\n($/MWh)"),
        *("Islands", "Island cost\n($/h)", f"Power lost\n({screening.scale.power})"),
    )
    rows = [_cells(loss_row(each, screening), screening.scale) for each in units[:most]]
    return Table("Unit outages", header, "<<>>>>>>", rows, tuple(notes))


def _cells(row: LossRow, scale: Scale) -> tuple[str, ...]:
    return (
        *(row.lost, row.demand, rounded(row.cost)),
        NOTHING if row.extra_cost is None else signed(row.extra_cost),
        *(rounded(row.price, 3), f"{row.islands:,}"),
        NOTHING if row.island_cost is None else signed(row.island_cost),
        NOTHING if row.power is None else scale.fixed(row.power),
    )


def _link_table(screening: Screening, most: int | None) -> Table:
    links = [each for each in ranked(screening.links) if each.islands > 1]
    notes = [
        f"{count(len(screening.links), 'link')} cut in turn. {_splits(len(links))}",
        *_left_out(len(links), most),
    ]
    if links:
        notes.append(
            "A cut moves no power, so it adds no cost at once. The units that it cuts off can no "
            "longer trade with the rest when demand or costs change."
        )
    if standing_cost := screening.links[0].island_cost:
        notes.append(f"The islands that the network starts in cost {fixed(standing_cost)} $/h.")
    rows: list[tuple[str, ...]] = [
        (loss_row(each, screening).lost, f"{each.islands:,}", f"{each.stranded:,}")
        for each in links[:most]
    ]
    header = ("Link cut", "Islands", "Units cut off")
    return Table("Link outages", header, "<>>", rows, tuple(notes))


def _cases(number: int, when_any: str, when_none: str) -> str:
    return f"In {count(number, 'case')} {when_any}." if number else when_none


def _splits(number: int) -> str:
    network = "communication network"
    return _cases(number, f"the {network} is left in islands", f"The {network} stays in one piece.")


def _left_out(cases: int, most: int | None) -> list[str]:
    if most is None or cases <= most:
        return []
    return [f'The worst {most} are listed; "dermviz outages" lists all {cases:,}.']
