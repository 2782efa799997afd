"""The commands that ask what a change costs, and where a day's money goes."""

import re
from typing import Annotated, Protocol

from typer import Argument, Option

from dermviz.cli.options import (
    AsJson,
    Column,
    Commit,
    Day,
    Demand,
    Limits,
    Lines,
    Links,
    Profile,
    Quadratic,
    Source,
    Tune,
    csv_option,
    read,
)
from dermviz.cli.output import Output
from dermviz.cli.printing import show_json, show_prose, show_tables
from dermviz.cli.streams import Progress, notify
from dermviz.formats.totals import bus_totals_csv, line_totals_csv, unit_totals_csv
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scale import scale_of
from dermviz.report import whatif_tables
from dermviz.report.table import Table
from dermviz.report.totals_tables import totals_tables
from dermviz.studies.whatif.comparison import Comparing
from dermviz.studies.whatif.edits import value_words
from dermviz.studies.whatif.outcome import Evaluation
from dermviz.studies.whatif.placement import USUAL_EFFICIENCY, USUAL_HOURS, Placing, with_battery
from dermviz.studies.whatif.variation import Varying

_SLICE_SECONDS = 1.0
_USUAL_ROWS = 15

Central = Annotated[bool, Option("--central", help="Take the central optimum, and make no run.")]
Rows = Annotated[int, Option(min=0, metavar="N", help="The most rows of a table; 0 for all.")]


def compare(
    before: Annotated[str, Argument(metavar="BEFORE", help="The SOURCE as it is.")],
    after: Annotated[str, Argument(metavar="AFTER", help="The SOURCE with the change.")],
    central: Central = False,
    rows: Rows = _USUAL_ROWS,
    as_json: AsJson = False,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    limits: Limits = None,
    tune: Tune = False,
    lines: Lines = False,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    commit: Commit = False,
) -> None:
    """Say what a change saves, and what moves. The options apply to both."""
    options = (demand, links, quadratic, limits, tune, lines, profile, day, column, commit)
    scenarios = []
    for side, source in (("Before", before), ("After", after)):
        try:
            scenarios.append(read(source, *options))
        except InputError as error:
            raise InputError(f"{side}: {error}") from None
    old, new = scenarios
    if commit:
        notify("Commit chose for each side by itself. A saving within its gaps may be chance.")
    _finish(job := Comparing(old, new, central), "Comparing")
    found = job.result
    if as_json:
        show_json(found.to_data())
        return
    show_prose(whatif_tables.comparison_answer(found, new))
    show_tables(*whatif_tables.comparison_tables(found, old, new, rows or None))
    _show_notes(*found.notes)


def vary(
    source: Source,
    path: Annotated[
        str, Argument(metavar="PATH", help="Such as demand, units.ID.capacity or lines.ID.limit.")
    ],
    values: Annotated[
        list[str], Argument(metavar="VALUE...", help="Values, or shares such as 120% or +20%.")
    ],
    central: Central = False,
    as_json: AsJson = False,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    limits: Limits = None,
    tune: Tune = False,
    lines: Lines = False,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    commit: Commit = False,
) -> None:
    """Run with each value of one setting, and list the costs."""
    for word in (source, path, *values):
        if re.match("--[a-z]", word):
            raise InputError(f'There is no option {quoted(word)}. See "dermviz vary --help".')
    scenario = read(
        source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit
    )
    _finish(job := Varying(scenario, path, values, central, commit), "Varying")
    found = job.result
    if as_json:
        show_json(found.to_data())
        return
    show_prose(scenario.name)
    show_tables(whatif_tables.variation_table(found, scenario))
    _show_notes(*found.notes)


def place(
    source: Source,
    unit: Annotated[
        str | None, Argument(metavar="[UNIT]", help="The id of a unit to move.")
    ] = None,
    battery: Annotated[
        float | None, Option(metavar="MW", help="Place a new battery of this power.")
    ] = None,
    capacity: Annotated[
        float | None,
        Option(metavar="MWH", help=f"The new battery's; {USUAL_HOURS:g} hours' worth by default."),
    ] = None,
    bus: Annotated[
        list[str] | None, Option(metavar="ID", help="Try only this; repeatable.")
    ] = None,
    rows: Rows = _USUAL_ROWS,
    as_json: AsJson = False,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    limits: Limits = None,
    lines: Lines = False,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    commit: Commit = False,
) -> None:
    """Rank the buses by what a battery, or any unit, saves at each."""
    if (unit is None) == (battery is None) or (battery is None and capacity is not None):
        raise InputError("Either name a unit to move, or give a new battery with --battery MW.")
    scenario = read(
        source, demand, links, quadratic, limits, False, lines, profile, day, column, commit
    )
    if battery is not None:
        scenario = with_battery(scenario, battery, capacity)
        new, scale = scenario.units[-1], scale_of(scenario)
        notify(
            f"The new battery has {scale.about(battery, 6)} and "
            f"{value_words('capacity', new.capacity, scale)}, starts half full, and is "
            f"{USUAL_EFFICIENCY:.0%} efficient each way."
        )
    _finish(job := Placing(scenario, unit or scenario.units[-1].id, bus), "Trying the buses")
    found = job.result
    if as_json:
        show_json(found.to_data())
        return
    show_prose(whatif_tables.placement_answer(found, scenario))
    show_tables(whatif_tables.placement_table(found, scenario, rows or None))
    _show_notes(*found.notes)


def totals(
    source: Source,
    central: Central = False,
    rows: Rows = _USUAL_ROWS,
    as_json: AsJson = False,
    by_unit: Annotated[str | None, csv_option("every unit's totals")] = None,
    by_bus: Annotated[str | None, csv_option("every bus's totals")] = None,
    by_line: Annotated[str | None, csv_option("every line's totals")] = None,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    limits: Limits = None,
    tune: Tune = False,
    lines: Lines = False,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    commit: Commit = False,
) -> None:
    """Add up the whole day by unit, line and bus: energy, money and congestion."""
    names, inputs = [by_unit, by_bus, by_line], [source, links, *(profile or ())]
    makers = (unit_totals_csv, bus_totals_csv, line_totals_csv)
    exports = [
        (Output(name, [".csv"], [*inputs, *names[:at]]), make)
        for at, (name, make) in enumerate(zip(names, makers, strict=True))
        if name is not None
    ]
    scenario = read(
        source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit
    )
    _finish(job := Evaluation(scenario, central), "Running")
    outcome = job.outcome
    # All are made before any is written, so that a refusal leaves no file.
    for output, content in [(output, make(outcome.totals)) for output, make in exports]:
        output.write(content)
    if as_json:
        show_json({"status": outcome.status, **outcome.totals.to_data(), "notes": outcome.notes})
        return
    show_prose(scenario.name)
    show_tables(*totals_tables(scenario, outcome.totals, rows or None))
    _show_notes(*outcome.notes)


class _Job(Protocol):
    @property
    def finished(self) -> bool: ...
    @property
    def progress(self) -> float: ...
    def advance(self, seconds: float) -> "_Job": ...


def _finish(job: _Job, doing: str) -> None:
    with Progress() as progress:
        while not job.advance(_SLICE_SECONDS).finished:
            progress.update(f"{doing}: {job.progress:.0%}")


def _show_notes(*notes: str) -> None:
    if notes:
        show_tables(Table("Notes", (), "", [], notes))
