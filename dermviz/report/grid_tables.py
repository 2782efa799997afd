"""The grid's results as tables of text, worst first."""

from dermviz.engine import LIMIT_TOLERANCE, LineResult, tolerance_for
from dermviz.model.numbers import count, fixed
from dermviz.model.scale import scale_of
from dermviz.report.outage_rows import line_row
from dermviz.report.table import NOTHING, Table, bus_labels, signed
from dermviz.run import Run, during
from dermviz.studies.congestion import congestion_words
from dermviz.studies.line_outages import LineOutage
from dermviz.studies.outages import Screening, ranked
from dermviz.wording.periods import period_words

_MONITOR = (
    "A line's toll is announced to all units by a monitor of that line, which is no message "
    "between neighbours."
)


def line_state(line: LineResult, is_open: bool) -> str:
    if is_open:
        return "open"
    if line.excess > tolerance_for(abs(line.limit or 0.0)):
        return "overloaded"
    full = line.limit and line.limit - abs(line.flow) <= tolerance_for(abs(line.limit))
    return "at limit" if full else ""


def open_lines(run: Run) -> frozenset[str]:
    return run.scenario.stretches()[len(run.stretches) - 1].open_lines


def grid_words(run: Run) -> list[str]:
    """What congestion costs, and how far the lines were kept on the way."""
    words = [congestion_words(run.last.reference)]
    if not run.scenario.enforces_lines:
        return [*words, "The run ignores the lines, so all buses have one price."]
    scale, worst = scale_of(run.scenario), max(each.worst_row_excess for each in run.stretches)
    if scale.factor * worst > LIMIT_TOLERANCE:
        over = scale.about(worst)
        words.append(f"On the way, the monitor saw a line up to {over} over its limit.")
    return words


def grid_tables(run: Run, most: int | None = None) -> list[Table]:
    """Lines, and prices by bus. Each lists up to `most`, and counts the rest."""
    if not run.scenario.grid or not (grid := (run := during(run)).grid):
        return []
    when = f" in {period_words(run)}" if run.scenario.day else ""
    opened, enforced = open_lines(run), run.scenario.enforces_lines
    scale, buses = scale_of(run.scenario), bus_labels(run.scenario)
    rows: list[tuple[str, ...]] = [
        (
            *(line.id, scale.fixed(line.flow), scale.fixed(line.limit) if line.limit else NOTHING),
            NOTHING if line.loading is None else f"{line.loading:.1%}",
            *(fixed(line.toll, 3), line_state(line, line.id in opened)),
        )
        for line in grid.worst_first[:most]
    ]
    powers = (f"{title}\n({scale.power})" for title in ("Flow", "Limit"))
    header = ("Line", *powers, "Loading", "Toll\n($/MWh)", "State")
    notes = [*grid_words(run), *_rest(len(grid.lines), most, "lines"), *[_MONITOR] * enforced]
    tables = [Table(f"Lines{when}", header, "<>>>><", rows, tuple(notes))]
    if enforced:
        by_congestion = sorted(grid.prices.items(), key=lambda bus: -abs(bus[1] - run.price))
        rows = [
            (buses[bus], fixed(price, 3), fixed(run.price, 3), signed(price - run.price, 3))
            for bus, price in by_congestion[:most]
        ]
        columns = ("Bus", "Price\n($/MWh)", "Energy\n($/MWh)", "Congestion\n($/MWh)")
        low, high = (fixed(pick(grid.prices.values()), 3) for pick in (min, max))
        notes = [f"From {low} to {high} $/MWh.", *_rest(len(grid.prices), most, "buses")]
        tables.append(Table(f"Prices by bus{when}", columns, "<>>>", rows, tuple(notes)))
    return tables


def line_outage_words(outages: list[LineOutage]) -> str:
    overloading = sum(each.overloaded > 0 for each in outages)
    splitting = sum(each.islands > 1 for each in outages)
    return (
        f"{count(len(outages), 'line')} lost in turn, with the optimal dispatch held: "
        f"{overloading:,} leave a line overloaded, and {splitting:,} split the grid."
    )


def line_outage_table(screening: Screening, most: int | None) -> Table:
    scale = screening.scale
    rows: list[tuple[str, ...]] = [
        (
            *(each.lost, scale.fixed(each.carried)),
            NOTHING if each.loading is None else f"{each.loading:.1f}%",
            each.overloads.replace(", ", "\n"),
        )
        for each in map(line_row, ranked(screening.lines)[:most])
    ]
    notes = (line_outage_words(screening.lines), *_rest(len(screening.lines), most, "lines"))
    header = ("Line lost", f"Carried\n({scale.power})", "Worst\nloading", "Overloads")
    return Table("Line outages", header, "<>><", rows, notes)


def _rest(total: int, most: int | None, noun: str) -> list[str]:
    return [f"The first {most} of {total:,} {noun} are listed."] if most and total > most else []
