"""Both step-rate bounds, typeset with this scenario's numbers."""

import math
from typing import Any

from dash import html

from dermviz.engine import StretchResult
from dermviz.model.numbers import significant
from dermviz.run import Run
from dermviz.web.widgets import aria, hint, row, slot
from dermviz.wording.bounds import Bounds

_SYMBOLS = {
    "λ₂": "how well connected the network is; 0 if it is in pieces",
    "λₙ": "how strongly its busiest part is coupled",
    "κ, K": "the least and the most that the maps scale a value",
    "u": "half the steepest rise of any unit's price per MW",
    "γ, ε": "a unit's quadratic cost, and how stiffly its limits push back",
    "τ": "the longest delay, in steps",
    "S": "the most that the maps magnify a price gap",
    "μ": "like λₙ, with each unit weighted by how steeply its price rises",
}


def layout() -> html.Details:
    paper = _formula(
        "paper",
        _fraction(["κ λ", html.Sub(2)], ["u λ", html.Sub("n"), "² K² (τ + 1)"]),
        _fraction(
            [slot("kappa"), " · ", slot("lambda_2")],
            [slot("u"), " · ", slot("lambda_n"), "² · ", slot("K"), "² · (", slot("tau"), " + 1)"],
        ),
    )
    safe = _formula(
        "safe",
        _fraction(["2"], ["(2τ + 1) S μ"]),
        _fraction(["2"], ["(2 · ", slot("tau"), " + 1) · ", slot("S"), " · ", slot("mu")]),
    )
    glossary = [html.Div([html.Dt(symbol), html.Dd(text)]) for symbol, text in _SYMBOLS.items()]
    in_brief = [
        html.H2("Bounds on the rate"),
        html.Span(
            ["paper's ", slot("paper", "strong"), ", safe ", slot("safe", "strong")],
            className="in-brief",
        ),
        html.Span(className="gap"),
        slot("rate", "rate"),
    ]
    in_full = [
        _bound("Paper's bound", "paper", paper, html.P(slot("u_working"), className="formula")),
        _bound("Safe bound", "safe", safe),
        html.Details(
            [
                html.Summary("What the symbols mean"),
                hint(slot("context")),
                html.Dl(glossary),
                hint(slot("ranges")),
            ]
        ),
    ]
    return html.Details(
        [html.Summary(in_brief), html.Div(in_full, tabIndex=0)],
        id="bounds",
        className="card result",
        **aria(label="Step-rate bounds"),
    )


def _fraction(top: list[Any], bottom: list[Any]) -> html.Span:
    over = html.Span(" over ", className="spoken")
    return html.Span([html.Span(top), over, html.Span(bottom)], className="fraction")


def _formula(name: str, symbols: html.Span, numbers: html.Span) -> html.Div:
    parts = [
        html.Span("η <"),
        symbols,
        html.Span("="),
        numbers,
        html.Span(["= ", html.B(slot(name))]),
    ]
    return html.Div(parts, className="formula")


def _bound(title: str, name: str, *formulas: html.Div | html.P) -> html.Div:
    heading = row(html.H3(title), slot(f"{name}_standing", "standing"))
    return html.Div([heading, *formulas, hint(slot(f"{name}_note"))], className="bound")


def slots(run: Run, stretch: StretchResult, bounds: Bounds) -> dict[str, str]:
    numbers = ("kappa", "K", "lambda_2", "lambda_n", "u", "S", "mu", "paper", "safe")
    low, high = map(significant, bounds.price_range)
    sectors = (
        f"κ and K hold for prices from {low} to {high} $/MWh, "
        f"and gaps up to {significant(bounds.largest_gap)}."
    )
    _, epsilon, sigma = stretch.setup.limit_term
    steepest_gamma = float(stretch.setup.fleet.gamma[stretch.setup.curvature.argmax()])
    return {name: significant(getattr(bounds, name)) for name in numbers} | {
        "u_working": _u_working(bounds.u, steepest_gamma, epsilon, sigma),
        "tau": str(bounds.tau),
        "rate": f"η = {significant(run.step_rate)}",
        "paper_standing": _standing(run.step_rate, bounds.paper),
        "safe_standing": _standing(run.step_rate, bounds.safe),
        "paper_note": bounds.paper_note or "Usually far too cautious, yet not a guarantee.",
        "safe_note": bounds.safe_note,
        "context": " ".join(_context(run, stretch, sectors)),
        "ranges": f"{sectors} The limit term has ε = {significant(epsilon)} and "
        f"σ = {significant(sigma)}.",
    }


def _u_working(u: float, gamma: float, epsilon: float, sigma: float) -> str:
    """How u follows from the steepest unit's γ, and from the ε and σ of the limit term."""
    g, e, s, added = map(significant, (gamma, epsilon, sigma, u - gamma))
    sums = {
        f"γ = {g}": gamma,
        f"γ + ε = {g} + {e}": gamma + epsilon,
        f"γ + 2ε = {g} + 2 · {e}": gamma + 2 * epsilon,
        f"γ + εσ/4 = {g} + {e} · {s}/4": gamma + epsilon * sigma / 4,
        f"γ + γ/10 = {g} + {added}": 1.1 * gamma,
    }
    exact = [text for text, value in sums.items() if math.isclose(value, u)]
    working = exact[0] if exact else f"γ + its limits' term = {g} + {added} (ε = {e})"
    return f"u = {working}, for the steepest unit"


def _standing(rate: float, bound: float) -> str:
    if bound == 0:
        return "no rate meets it"
    if math.isinf(bound):
        return "every rate meets it"
    return f"{'below' if rate < bound else 'above'}: the rate is {significant(rate / bound)} × this"


def _context(run: Run, stretch: StretchResult, sectors: str) -> list[str]:
    scenario = run.scenario
    nonlinear = {scenario.node_map.kind, scenario.link_map.kind} != {"linear"}
    remarks = {
        f"Auto: {run.step_rate_origin}.": bool(run.step_rate_origin),
        f"For the stretch from step {stretch.first_step:,}.": len(run.stretches) > 1,
        sectors: nonlinear,
        "λ₂ and λₙ are those of all links together, though only some are up in any step.": (
            scenario.switching > 1 or scenario.loss > 0
        ),
        "The bounds are for discrete steps; in continuous time η only sets the pace.": (
            scenario.time == "continuous"
        ),
    }
    return [remark for remark, applies in remarks.items() if applies]
