"""The commands and their options."""

from dataclasses import asdict
from typing import Annotated

import typer
from typer import Argument, Option

from dermviz import __version__
from dermviz.cli import interrupts, jobs, whatif
from dermviz.cli.map_table import map_table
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
from dermviz.cli.streams import notify, say
from dermviz.formats import results, writing
from dermviz.presets import PRESETS
from dermviz.report import render
from dermviz.report.outage_tables import outage_tables
from dermviz.report.tables import facts, remedy_words, run_tables
from dermviz.studies.events import assumptions

DEFAULT_PORT = 8050

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Port = Annotated[int, Option(min=1, max=65535, metavar="N", help="The port on 127.0.0.1.")]
NoBrowser = Annotated[bool, Option("--no-browser", help="Do not open a browser.")]


@app.callback(invoke_without_command=True)
def without_command(
    context: typer.Context,
    port: Port = DEFAULT_PORT,
    no_browser: NoBrowser = False,
    show_version: Annotated[bool, Option("--version", help="Print the version.")] = False,
) -> None:
    """See how generators and batteries share a demand with no central controller.

    Without a command, this opens the dashboard.
    """
    if show_version:
        say(f"dermviz {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        serve(port, no_browser)
    context.default_map = {"serve": {"port": port, "no_browser": no_browser}}


@app.command()
def serve(port: Port = DEFAULT_PORT, no_browser: NoBrowser = False) -> None:
    """Open the dashboard."""
    # Dash is slow to import, and no other command needs it.
    from dermviz.web.serve import serve as serve_page

    with interrupts.raising():
        serve_page(port, not no_browser)


@app.command()
def run(
    source: Source,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    as_json: AsJson = False,
    dispatch: Annotated[str | None, csv_option("the final dispatch")] = None,
    trajectories: Annotated[str | None, csv_option("powers and prices over time")] = None,
    limits: Limits = None,
    tune: Tune = False,
    lines: Lines = False,
    flows: Annotated[str | None, csv_option("the lines' flows")] = None,
    prices: Annotated[str | None, csv_option("the prices by bus")] = None,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    schedule: Annotated[
        str | None, Option(metavar="FILE", help="Also write a day's schedule, as .csv or .xlsx.")
    ] = None,
    commit: Commit = False,
) -> None:
    """Run the algorithm once, and print the verdict and the dispatch."""
    names = [dispatch, trajectories, flows, prices, schedule]
    as_workbook = schedule and schedule.lower().endswith(".xlsx")
    makers = (
        results.dispatch_csv,
        results.trajectories_csv,
        results.flows_csv,
        results.bus_prices_csv,
        results.schedule_workbook if as_workbook else results.schedule_csv,
    )
    exports = [
        (
            Output(
                name,
                [".csv", ".xlsx"] if at == len(names) - 1 else [".csv"],
                [source, links, *(profile or ()), *names[:at], *names[at + 1 :]],
            ),
            make,
        )
        for at, (name, make) in enumerate(zip(names, makers, strict=True))
        if name is not None
    ]
    result = jobs.finished_run(
        read(source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit)
    )
    # All are made before any is written, so that a refusal leaves no file.
    for output, content in [(output, make(result)) for output, make in exports]:
        output.write(content)
    if as_json:
        show_json(result.to_data())
        return
    show_prose(result.scenario.name)
    show_prose(f"Verdict: {result.status}. {result.explanation}")
    show_prose(remedy_words(result))
    for omission in result.scenario.left_out:
        show_prose(f"Not in this run: {omission}")
    show_tables(*run_tables(result))


@app.command()
def presets() -> None:
    """List the ready scenarios."""
    width = max(map(len, PRESETS))
    say("\n".join(f"{name:{width}}  {title}" for name, title in PRESETS.items()))


@app.command()
def convert(
    source: Source,
    out: Annotated[str, Argument(metavar="OUT", help=f"One of {', '.join(writing.EXTENSIONS)}.")],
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
    """Write a scenario or a table, by OUT's extension."""
    # Only JSON keeps all that was read, so only it may replace the file that it came from.
    inputs = [links, *(profile or ()), None if out.lower().endswith(".json") else source]
    output = Output(out, writing.EXTENSIONS, inputs)
    scenario = read(
        source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit
    )
    output.write(writing.write_scenario(scenario, output.extension))
    notify(writing.left_out(output.extension))


@app.command()
def sweep(
    source: Source,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    as_json: AsJson = False,
    rates: Annotated[int, Option(metavar="N", help="How many step rates.")] = 25,
    delays: Annotated[int, Option(metavar="N", help="How many delay bounds.")] = 16,
    limits: Limits = None,
    tune: Tune = False,
    lines: Lines = False,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    commit: Commit = False,
) -> None:
    """Map stability over step rate and delay, with a run for each cell."""
    scenario = read(
        source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit
    )
    grid, cells = jobs.whole_map(scenario, rates, delays)
    if as_json:
        show_json({"cells": [asdict(cell) for cell in cells], "grid": asdict(grid)})
    else:
        show_prose(scenario.name)
        show_tables(map_table(grid, cells))


@app.command()
def outages(
    source: Source,
    demand: Demand = None,
    links: Links = None,
    quadratic: Quadratic = None,
    as_json: AsJson = False,
    limits: Limits = None,
    tune: Tune = False,
    lines: Lines = False,
    profile: Profile = None,
    day: Day = None,
    column: Column = None,
    commit: Commit = False,
) -> None:
    """Screen the loss of every unit, link and line in turn (N-1)."""
    scenario = read(
        source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit
    )
    screening = jobs.whole_screening(scenario)
    if as_json:
        notify(screening.note)
        cases = asdict(screening)
        show_json({"units": cases["units"], "links": cases["links"], "lines": cases["lines"]})
        return
    show_prose(scenario.name)
    show_tables(*outage_tables(screening), facts("Assumptions", {}, *assumptions(scenario)))


@app.command()
def report(
    source: Source,
    out: Annotated[str, Argument(metavar="OUT.html")],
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
    """Write a report on the run and its outages, as one HTML file."""
    output = Output(out, [".html", ".htm"], [source, links, *(profile or ())])
    scenario = read(
        source, demand, links, quadratic, limits, tune, lines, profile, day, column, commit
    )
    result = jobs.finished_run(scenario)
    output.write(render(result, jobs.whole_screening(scenario)).encode())


app.command()(whatif.compare)
# Otherwise a negative value would be taken for an option.
app.command(context_settings={"ignore_unknown_options": True})(whatif.vary)
app.command()(whatif.place)
app.command()(whatif.totals)
