"""The Day view's table of batteries. A saving takes a solve, so it waits to be asked for."""

from typing import Any

from dash import html

from dermviz.model.errors import InputError
from dermviz.report.day_tables import batteries_table
from dermviz.run import Run
from dermviz.studies.savings import Savings
from dermviz.web.calls import Answer, ScenarioRequest
from dermviz.web.runs import progress_of, run_of, savings_of, savings_so_far
from dermviz.web.widgets import button, hint, progress, row, sheet, text_table


def layout() -> html.Div:
    table = html.Div(id="batteries", className="result")
    return sheet("batteries", "Batteries", html.Div([table, progress("savings")]))


def view(run: Run) -> list[Any]:
    """The table, with the savings that have been asked for so far."""
    return _shown(run, savings_so_far(run.scenario))


def work_out_savings(request: ScenarioRequest) -> Answer:
    scenario = request.scenario
    if not scenario.day:
        raise InputError("This scenario has no day, so its batteries have nothing to save.")
    if not savings_so_far(scenario) and progress_of(scenario) is not None:
        return {"finished": False, "progress": 0}
    savings = savings_of(scenario)
    return {
        "finished": savings.finished,
        "progress": savings.progress,
        "children": {"batteries": _shown(run_of(scenario), savings)},
    }


def _shown(run: Run, savings: Savings | None) -> list[Any]:
    table = batteries_table(run, savings.found if savings else [])
    if not table.rows:
        return []
    shown = [text_table(table, table.title), *map(hint, table.notes)]
    if run.finished and not (savings and savings.finished):
        why = "Solves the schedule again without each battery"
        shown.append(row(button("Work out what each battery saves", "savings", why)))
    return shown
