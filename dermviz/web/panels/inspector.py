"""The editor of the selected unit or link. `assets/js/panels/inspector.js` fills it."""

from dash import html

from dermviz.web.widgets import aria, button, data, hint, labelled, row, select, text_input

_CONFIRM = "By keyboard: choose with the arrows, then press Enter"


def layout() -> html.Section:
    return html.Section(
        [_unit(), _link(), html.P(className="reason")],
        id="inspector",
        className="card control",
        hidden=True,
        **aria(label="Selection"),
    )


def _field(label: str, name: str, empty: str = "0") -> html.Label:
    return labelled(label, text_input(placeholder=empty, **data(unit=name)))


def _close() -> html.Button:
    return button("✕", "deselect", "Close (Esc)", "quiet", **aria(label="Close the inspector"))


def _unit() -> html.Div:
    roles = {"generator": "Generator", "battery": "Battery"}
    costs = {"quadratic": "γz² + βz + α", "curve": "Curve points"}
    coefficients = [
        _field("γ ($/MW²h)", "gamma"),
        _field("β ($/MWh)", "beta"),
        _field("α ($/h)", "alpha"),
    ]
    limits = [
        _field("Min (MW)", "min", "none"),
        _field("Max (MW)", "max", "none"),
        _field("Start (MW)", "start", "auto"),
    ]
    store = [
        _field("Capacity (MWh)", "capacity", "none"),
        _field("Stored (MWh)", "stored", "half"),
    ]
    pace = [
        _field("Ramp (MW/h)", "ramp", "none"),
        _field("Down (MW/h)", "ramp_down", "same"),
        _field("Efficiency each way", "efficiency", "1"),
    ]
    fields = [
        html.Div(coefficients, id="unit-coefficients", className="fields"),
        html.Div(_field("Points: MW $/h; MW $/h; …", "curve", ""), id="unit-curve"),
        html.Div(limits, className="fields"),
        html.Div(store, id="unit-store", className="fields"),
        html.Div(pace, id="unit-ramp", className="fields"),
    ]
    return html.Div(
        [
            row(
                labelled("Name", text_input(**data(unit="id"))),
                labelled("Name", text_input(**data(unit="name"))),
                labelled("Role", select(roles, id="unit-role")),
                _close(),
            ),
            html.Div(id="unit-tariff"),
            row(
                labelled("Cost of z MW", select(costs, id="unit-cost")),
                labelled("Bus", select({}, id="unit-bus")),
            ),
            html.Div([html.Div(fields), html.Div(id="unit-plot")], className="beside"),
            hint(None, id="unit-note"),
            _operation(),
            row(
                select({}, id="unit-link-to", title=_CONFIRM, **aria(label="Link to")),
                select({}, id="unit-links", title=_CONFIRM, **aria(label="Edit a link")),
            ),
            button("Trip", "fail-selected", "Add an event that takes this unit out"),
        ],
        id="unit-editor",
    )


def _operation() -> html.Details:
    """What only an operator needs. A unit that has a tariff shows that above its cost instead."""
    tariff = [
        labelled("Buying price ($/MWh)", text_input(**data(price="price"))),
        labelled("Selling price ($/MWh)", text_input(**data(price="export_price"))),
        hint(None, id="tariff-note"),
    ]
    starts = [
        _field("Start cost ($)", "start_cost"),
        _field("Min up (h)", "min_up"),
        _field("Min down (h)", "min_down"),
    ]
    return html.Details(
        [
            html.Summary("Fuel, carbon and more"),
            html.Div(
                [_field("Fuel", "fuel", "not given"), _field("CO₂ (t/MWh)", "co2")],
                className="fields",
            ),
            html.Div(starts, id="unit-starts", className="fields"),
            html.Div(html.Div(tariff, id="tariff"), id="unit-no-tariff"),
        ],
        id="unit-operation",
    )


def _link() -> html.Div:
    return html.Div(
        [
            row(html.H2(id="link-name"), html.Span(className="gap"), _close()),
            html.Div(id="arithmetic", hidden=True),
            row(
                labelled("Weight W", text_input(id="link-weight", placeholder="1")),
                button("Cut", "fail-selected", "Add an event that cuts this link"),
            ),
        ],
        id="link-editor",
    )
