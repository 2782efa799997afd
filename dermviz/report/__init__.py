"""A report on one run, as a single HTML file that needs no network and prints well."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from dermviz.figures.day_charts import day_figures
from dermviz.figures.run_charts import power_figure, price_figure, residual_figure
from dermviz.figures.study_charts import merit_figure
from dermviz.model.omissions import OF_PROFILE, OF_SOURCE
from dermviz.report import tables
from dermviz.report.grid_tables import grid_tables
from dermviz.report.outage_tables import outage_tables
from dermviz.report.preparation import STUDY_SECONDS, Findings
from dermviz.run import Run, during
from dermviz.studies.controls import Controls
from dermviz.studies.events import assumptions
from dermviz.studies.outages import Screening
from dermviz.wording.periods import period_words

_MOST_OUTAGES, _MOST_OF_THE_GRID = 20, 40


def render(run: Run, screening: Screening | None, controls: Controls | None = None) -> str:
    """The page's HTML. It lists the worst outages of `screening`, and says if that is partial."""
    return render_file(run, Findings(screening, controls, None, tables.remedy_words(run))).decode()


def render_file(run: Run, findings: Findings) -> bytes:
    """The same in UTF-8. plotly.js joins it as bytes: as text it takes twice the room."""
    screening, controls, savings, remedy = findings
    shown = during(run)
    prices = price_figure(shown)
    # The chart of powers, just above, has the same legend.
    prices["layout"]["showlegend"] = False
    figures = {
        "power": power_figure(shown),
        "price": prices,
        "residual": residual_figure(run),
        "merit": merit_figure(shown.last),
        **(day_figures(shown).figures if run.scenario.day else {}),
    }
    html = _template().render(
        run=run,
        title=run.scenario.name.strip() or "Dispatch report",
        description=_own_words(run.scenario.description),
        remedy=remedy,
        average=tables.average_words(run),
        assumptions=assumptions(run.scenario),
        period=period_words(run),
        day=tables.day_tables(run, STUDY_SECONDS, savings),
        grid=grid_tables(run, _MOST_OF_THE_GRID),
        scenario=tables.scenario_table(run),
        result=tables.result_table(run),
        bounds=tables.bounds_table(run),
        events=tables.events_table(run, controls),
        dispatch=tables.dispatch_table(run),
        outages=outage_tables(screening, _MOST_OUTAGES) if screening else [],
        figures=figures,
    )
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return html.encode().replace(b"<script></script>", b"<script>%s</script>" % plotly, 1)


def _own_words(description: str) -> str:
    """Without what an import left out, which has a list of its own."""
    lines = description.split("\n")
    return "\n".join(line for line in lines if not line.startswith((OF_SOURCE, OF_PROFILE)))


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")
