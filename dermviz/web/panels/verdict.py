"""How the run ended, why, and its headline numbers."""

from typing import Any

from dash import html

from dermviz.accounts.energy import total_emissions
from dermviz.accounts.fuels import unrated_connections, without_co2
from dermviz.engine import optimal_day
from dermviz.model.numbers import count, duration, fixed, significant
from dermviz.model.scale import scale_of
from dermviz.report.tables import average_words, ramp_words
from dermviz.run import Run
from dermviz.studies.differences import settings
from dermviz.studies.events import assumptions
from dermviz.web.panels import commit, remedy
from dermviz.web.widgets import aria, button, progress, slot
from dermviz.wording.periods import period_words

_FIGURES: dict[str, Any] = {
    "cost": slot("cost_title"),
    "price": slot("price_title"),
    "emissions": "CO₂",
    "steps": slot("steps_title"),
}


def layout() -> html.Section:
    words = html.Div(
        [
            html.P(
                [
                    html.Span("starting", className="status"),
                    " ",
                    slot("explanation"),
                    html.Span(id="stale-reason"),
                    button("Respect the lines", "respect-lines", style="primary", hidden=True),
                    commit.offer(),
                ]
            ),
            html.P(slot("notices"), className="notices"),
        ],
        className="words",
        tabIndex=0,
        role="status",
    )
    figures = [
        html.Div(
            [html.Dt(title), html.Dd(slot(name)), html.Dd(slot(f"{name}_note"))],
            id=f"verdict-{name}",
            hidden=name == "emissions",
        )
        for name, title in _FIGURES.items()
    ]
    return html.Section(
        [
            words,
            remedy.layout(),
            html.Dl(figures, className="result"),
            progress("run"),
            progress("export"),
        ],
        id="verdict",
        className="card",
        **aria(label="Verdict"),
    )


def _settings(run: Run) -> str:
    """For the caption of a saved chart."""
    phrases = settings(run.scenario) | {"step_rate": f"η = {significant(run.step_rate)}"}
    if not run.scenario.carbon_price:
        del phrases["carbon_price"]
    return ", ".join(phrases.values())


def slots(run: Run) -> dict[str, str]:
    """Every piece of text about the run, by the name of its slot on the page."""
    return _of_any_run(run.whole) | _of_a_day(run) | _of_carbon(run.whole)


def _of_carbon(run: Run) -> dict[str, str]:
    scenario, day, price = run.scenario, run.scenario.day, run.scenario.carbon_price
    if not any(unit.co2 for unit in scenario.units):
        return {"emissions": "", "emissions_note": ""}
    amount = scale_of(scenario).weighed(total_emissions(run.last))
    note = f"at {significant(price)} $/t" if price else "not priced"
    if unrated := without_co2(scenario.units) + unrated_connections(scenario.units):
        note = f"without {count(len(unrated), 'unit')}"
    return {
        "emissions": amount + "/h" * (not day),
        "emissions_note": note,
    }


def _of_a_day(run: Run) -> dict[str, str]:
    if not (run.scenario.day and (day := run.day)):
        return {"cost_title": "Cost", "period": ""}
    cost = significant(day.cost) if run.status == "diverged" else fixed(day.cost)
    kind = "Energy price" if run.scenario.enforces_lines else "Price"
    low, high = (fixed(pick(day.prices)) for pick in (min, max))
    return {
        "cost_title": f"Cost of the {run.scenario.day.noun}",
        "cost": f"{cost} $",
        "cost_note": f"optimum {fixed(optimal_day(run.last).cost)}",
        "price_title": kind,
        "price": f"{low if low == high else f'{low} to {high}'} $/MWh",
        "price_note": f"{fixed(run.price)} in the period shown",
        "steps_note": "",
        "period": f" in {period_words(run).partition(' (')[0]}",
        "settings": f"{_settings(run)}, showing {period_words(run)}",
        "residual_of": f"{_residual_of(run)}, as a mean over the {run.scenario.day.noun}",
    }


def _residual_of(run: Run) -> str:
    limits = run.scenario.limits
    with_term = f" with the {limits.kind} term, where this run should end"
    return "the optimum" + with_term * limits.soft


def _of_any_run(run: Run) -> dict[str, str]:
    scenario, optimum, scale = run.scenario, run.optimum, scale_of(run.scenario)
    seconds, diverged = scenario.step_seconds, run.status == "diverged"
    settled = run.steps_to_settle if run.finished else None
    steps = run.steps if settled is None else settled
    return {
        "explanation": run.explanation,
        "notices": " ".join(run.notices),
        "cost": f"{significant(run.cost) if diverged else fixed(run.cost)} $/h",
        "cost_note": f"optimum {fixed(optimum.cost)}",
        "price": f"{significant(run.price) if diverged else fixed(run.price, 4)} $/MWh",
        "price_note": f"optimum {fixed(optimum.price, 4)}",
        "steps": duration(steps * seconds) if seconds else count(steps, "step"),
        "steps_title": "Ran for"
        if settled is None
        else "Settled in" + ", after the last event" * (len(run.stretches) > 1),
        "average": average_words(run),
        "settings": _settings(run),
        "model": assumptions(scenario)[0],
        "events": assumptions(scenario)[1],
        "price_title": "Energy price" if scenario.enforces_lines else "Mean price",
        "steps_note": f"top ramp: {ramp_words(run)}",
        "balance_error": scale.about(run.balance_error, 2),
        "worst_limit_excess": scale.exactly(run.worst_limit_excess),
        "latency": f"That is {duration(scenario.delay.max * seconds)}." if seconds else "",
        "residual_of": _residual_of(run),
    }
