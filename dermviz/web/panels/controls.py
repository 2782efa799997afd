"""The algorithm's settings. Each widget's `data-field` is its path in the scenario."""

from typing import Any

from dash import html

from dermviz.model.maps import MAPS
from dermviz.web.panels import day, grid, remedy, tune
from dermviz.web.widgets import (
    Input,
    aria,
    button,
    checkbox,
    data,
    hint,
    labelled,
    row,
    select,
    slot,
    text_input,
)

_DELAYS = {
    "varying": "Varying",
    "fixed": "Fixed per link",
    "constant": "Constant",
}
# The title, the line that is always shown, and the help.
_LIMITS = {
    "hard": (
        "Hard",
        "Min and max hold at every step.",
        "Hard never lets a unit pass its min or max. Exact ends the same, but may on the way.",
    ),
    "exact": (
        "Exact",
        "Min and max hold only at the end.",
        "Exact may let a unit pass its min or max on the way. Hard ends the same, and never does.",
    ),
    "penalty": (
        "Penalty (paper)",
        "Ends a little past a limit that binds.",
        "Adds ε·excess^σ to the cost.",
    ),
    "softplus": (
        "Softplus (paper)",
        "Ends near a limit that binds.",
        "A smooth wall of height ε and sharpness σ.",
    ),
}


def layout() -> html.Div:
    others = [
        tune.layout(),
        _control(
            "The power that all units must supply together. A day's profile multiplies it.",
            _number("Demand (MW)", "demand"),
        ),
        html.Div(
            _control(
                "Each tonne of CO₂ that a unit emits adds this much to its cost.",
                _number("Carbon price ($/t)", "carbon_price", "0"),
            ),
            id="carbon-setting",
            hidden=True,
        ),
        _nonlinearities(),
        _limits(),
        html.Div([day.setting(), grid.setting()], id="operations"),
        html.Details([html.Summary("More settings"), *_rare()], id="more-settings"),
        html.Details(
            [
                html.Summary("About this scenario"),
                _control(
                    "Used for files and the report.",
                    labelled("Name", text_input(**data(field="name", text=""))),
                ),
                html.P(id="description"),
            ]
        ),
    ]
    return html.Div(
        [
            html.Div([_step_rate(), _delay()], id="main-sliders"),
            html.Div(others, id="other-settings"),
        ],
        id="controls",
        className="card",
    )


def map_defaults() -> dict[str, dict[str, Any]]:
    return {kind: cls.model_validate({}).model_dump() for kind, cls in MAPS.items()}


def _delay() -> html.Div:
    return _control(
        ["Messages arrive up to this many steps late: the delay bound τ. ", slot("latency")],
        *_slider("Delay τ (steps)", "delay.max", 20, 1),
        remedy.shortcut(),
        _choice("Kind", "delay.kind", _DELAYS),
    )


def _rare() -> list[html.Div]:
    return [
        _control(
            "Repeats this share of the last move.", *_slider("Momentum", "momentum", 0.95, 0.05)
        ),
        _control(
            "The chance that an exchange is dropped.", *_slider("Packet loss", "loss", 0.95, 0.05)
        ),
        _control(
            "Each link is up in one step out of B.",
            *_slider("Switching period B", "switching", 20, 1, least=1),
        ),
        _control(
            "Continuous is the paper's differential equation, with no delay.",
            _choice("Time", "time", {"discrete": "Discrete steps", "continuous": "Continuous"}),
        ),
        _control(
            "Left empty, it runs until the verdict is clear.", _number("Steps", "steps", "auto")
        ),
        _control(
            "Turns steps into time, and ramps into MW/min.",
            _number("Step length (s)", "step_seconds", "none"),
        ),
        _control("One seed always gives the same delays and losses.", _number("Seed", "seed", "0")),
    ]


def _control(explanation: Any, *widgets: Any) -> html.Div:
    return html.Div([*widgets, hint(explanation), html.P(className="reason")], className="control")


def _number(label: str, field: str, empty: str | None = None, **more: Any) -> html.Label:
    return labelled(label, text_input(placeholder=empty, **data(field=field), **more))


def _choice(label: str, field: str, options: dict[str, str]) -> html.Label:
    return labelled(label, select(options, **data(field=field, text="")))


def _slider(label: str, field: str, most: float, step: float, least: float = 0) -> list[Any]:
    attributes = data(field=field) | aria(label=f"{label}, slider")
    return [
        _number(label, field, f"{least:g}"),
        Input(type="range", min=least, max=most, step=step, **attributes),
    ]


def _when(field: str, value: str, *children: Any) -> html.Div:
    """Shown only while the field has this value."""
    return html.Div(list(children), hidden=True, **data(when=field, equals=value))


def _step_rate() -> html.Div:
    marks = [
        button(
            name,
            "step-rate-mark",
            f"Set η just below the {name} bound",
            "mark",
            hidden=True,
            **data(mark=name),
        )
        for name in ("paper", "safe")
    ]
    slider = Input(
        id="step-rate", type="range", min=-3, max=1, step=0.01, **aria(label="Step rate, slider")
    )
    return _control(
        "MW handed over per step for each $/MWh of price gap. Too high overshoots.",
        row(
            labelled("Step rate η", text_input(id="step-rate-value")),
            checkbox("auto", id="step-rate-auto"),
        ),
        slider,
        remedy.shortcut(),
        html.Div(marks, className="marks"),
    )


def _nonlinearities() -> html.Div:
    maps = [
        _map("node_map", "Price gap", "The node map: a nonlinearity on the gap in price."),
        _map("link_map", "Price sent", "The link map: a nonlinearity on each price sent."),
    ]
    title = html.H2("Nonlinearity", id="nonlinearity")
    return html.Div([title, *maps], role="group", **aria(labelledby="nonlinearity"))


def _map(field: str, label: str, explanation: str) -> html.Div:
    parameters = [
        _when(
            f"{field}.kind",
            kind,
            *(
                _number(
                    str(info.title), f"{field}.{name}", f"{info.default:g}", title=info.description
                )
                for name, info in cls.model_fields.items()
                if name != "kind"
            ),
            hint(f"{explanation} {cls.summary}"),
        )
        for kind, cls in MAPS.items()
    ]
    titles = {kind: cls.title for kind, cls in MAPS.items()}
    return _control(None, _choice(label, f"{field}.kind", titles), *parameters)


def _limits() -> html.Div:
    details = [
        _when(
            "limits.kind",
            kind,
            *(
                [row(_number("ε", "limits.epsilon", "auto"), _number("σ", "limits.sigma", "auto"))]
                if kind in ("penalty", "softplus")
                else []
            ),
            html.P(in_brief, className="in-brief"),
            hint(explanation),
        )
        for kind, (_, in_brief, explanation) in _LIMITS.items()
    ]
    titles = {kind: title for kind, (title, *_) in _LIMITS.items()}
    return _control(None, _choice("Limits", "limits.kind", titles), *details)
