"""The options that commands share, and the scenario that they describe."""

from typing import Annotated, Any

from typer import Argument, Option

from dermviz.cli import jobs
from dermviz.cli.streams import notify
from dermviz.model.scenario import Scenario
from dermviz.sources import read_source

Source = Annotated[str, Argument(metavar="SOURCE", help="A preset's name, a file or a share link.")]
Demand = Annotated[float | None, Option(metavar="MW", help="Use this demand.")]
Links = Annotated[str | None, Option(metavar="FILE", help="Take the network from this file.")]
# The reader checks the value, and words the refusal as it does for Python callers.
Quadratic = Annotated[
    Any, Option(parser=str, metavar="a|c", help="The column of a table with the quadratic term.")
]
Limits = Annotated[
    Any, Option(parser=str, metavar="KIND", help="Use hard, exact, penalty or softplus limits.")
]
Tune = Annotated[bool, Option("--tune", help="Choose link weights, momentum and step rate.")]
Commit = Annotated[bool, Option("--commit", help="Choose centrally which units are on.")]
Lines = Annotated[bool, Option("--lines", help="Enforce the limits of the grid's lines.")]
Profile = Annotated[
    list[str] | None,
    Option(metavar="FILE", help="Plan a day, with the load or availability in it; repeatable."),
]
Day = Annotated[
    str | None, Option(metavar="DATE", help="The day of a longer profile: a date, peak or all.")
]
Column = Annotated[
    list[str] | None,
    Option(metavar="FIELD=HEADER", help="Say which column of a table holds a field; repeatable."),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON in place of tables.")]


def csv_option(what: str) -> Any:
    return Option(metavar="FILE.csv", help=f"Also write {what}.")


def read(
    source: str,
    demand: float | None,
    links: str | None,
    quadratic: Any,
    limits: Any,
    tune: bool,
    lines: bool,
    profile: list[str] | None,
    day: str | None,
    column: list[str] | None,
    commit: bool,
) -> Scenario:
    imported = read_source(
        source,
        demand=demand,
        links=links,
        quadratic=quadratic,
        limits=limits,
        lines=lines,
        profile=profile,
        day=day,
        column=column,
        commit=jobs.committed if commit else None,
    )
    if imported.assumptions:
        notify(imported.summary, *imported.assumptions)
    return jobs.tuned(imported.scenario) if tune else imported.scenario
