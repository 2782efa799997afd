"""The page's building blocks. `data-` attributes tell the browser-side code what each is for."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any, ClassVar

import dash_ag_grid
from dash import html
from dash.development.base_component import Component

from dermviz.report.table import Table


class Input(Component):
    """The browser's own <input>, which Dash lacks; `assets/bridge.js` renders it.

    It works with screen readers, themes and decimal commas as it is.
    """

    _namespace = "dermviz"
    _type = "Input"
    _children_props: ClassVar[list[str]] = []  # type: ignore[misc]
    _base_nodes: ClassVar[list[str]] = []  # type: ignore[misc]

    def __init__(self, **attributes: Any) -> None:
        self._prop_names = ["attributes"]
        self._valid_wildcard_attributes: list[str] = []
        super().__init__(attributes=attributes)


def data(**values: str) -> dict[str, Any]:
    return {f"data-{key}": value for key, value in values.items()}


def aria(**values: str) -> dict[str, Any]:
    return {f"aria-{key}": value for key, value in values.items()}


def button(label: Any, action: str, hint: str = "", style: str = "", **more: Any) -> html.Button:
    """A button whose click runs the named action in the browser."""
    return html.Button(
        label,
        type="button",
        title=hint or None,
        className=style or None,
        disable_n_clicks=True,
        **data(action=action),
        **more,
    )


def text_input(**attributes: Any) -> Input:
    return Input(type="text", autoComplete="off", spellCheck=False, **attributes)


def select(options: Mapping[str, str], **attributes: Any) -> html.Select:
    choices = [html.Option(title, value=value) for value, title in options.items()]
    return html.Select(choices, disable_n_clicks=True, **attributes)


def labelled(label: Any, widget: Any, **attributes: Any) -> html.Label:
    return html.Label([html.Span(label), widget], className="labelled", **attributes)


def checkbox(label: str, **attributes: Any) -> html.Label:
    return html.Label([Input(type="checkbox", **attributes), label], className="check")


def hint(text: Any, **attributes: Any) -> html.P:
    return html.P(text, className="hint", **attributes)


def slot(name: str, style: str = "") -> html.Span:
    """A place for text that the server sends under this name."""
    return html.Span(className=style or None, **data(slot=name))


def row(*children: Any, **attributes: Any) -> html.Div:
    return html.Div(list(children), className="row", **attributes)


def menu(label: str, children: list[Any], **attributes: Any) -> html.Details:
    return html.Details(
        [html.Summary(label), html.Div(children, className="popover")],
        className="menu",
        **attributes,
    )


def progress(job: str) -> html.Div:
    """A bar with a Cancel button while the job runs, and a way on after cancelling."""
    return html.Div(
        [
            html.Progress(max=1, **aria(label="Progress")),
            slot("progress"),
            button("Cancel", f"cancel-{job}", style="while-running"),
            button("Continue", f"continue-{job}", style="while-paused"),
        ],
        id=f"{job}-progress",
        className="progress",
    )


def enlarge(title: str, **more: Any) -> html.Button:
    """Makes the nearest `.enlargeable` around it fill the window."""
    label = aria(label=f"Enlarge: {title}", pressed="false")
    return button(
        html.Span(className="corners"), "enlarge", "Fill the window", "quiet", **label | more
    )


def _heading(title: str, note: Any, *tools: Any, of_a_period: bool = False) -> list[Any]:
    """Where room is short, the note waits behind a question mark."""
    explain = button("?", "explain", "Explain", "quiet explain", **aria(label=f"Explain: {title}"))
    buttons = [html.Span(className="gap"), *tools, enlarge(title)]
    return [
        row(
            html.H2([title, slot("period")] if of_a_period else title),
            explain if note else None,
            *buttons,
        ),
        hint(note),
    ]


def chart(name: str, title: str, note: Any = None, *tools: Any, **which: bool) -> html.Figure:
    """A place for a figure. Unlike a dcc.Graph, it costs nothing until it is shown."""
    save = [
        button(
            kind.upper(),
            "save-chart",
            f"Save as {kind.upper()}",
            "quiet",
            **data(chart=name, format=kind) | aria(label=f"{title} as {kind.upper()}"),
        )
        for kind in ("png", "svg")
    ]
    return html.Figure(
        [
            html.Figcaption(_heading(title, note, *tools, *save, **which), className="heading"),
            html.Div(
                [html.Div(), html.Div(className="cursor", hidden=True)],
                id=f"chart-{name}",
                className="plot",
            ),
        ],
        className=f"chart enlargeable {name}",
    )


def sheet(
    name: str, title: str, content: Any, note: Any = None, *tools: Any, **more: bool
) -> html.Div:
    """A place for a table, with buttons to save and to enlarge it."""
    which = data(table=name) | aria(label=f"{title} as CSV")
    save = button("CSV", "save-table", "Save this table as it is shown", "quiet", **which)
    heading = html.Div(_heading(title, note, *tools, save, **more), className="heading")
    return html.Div([heading, content], className=f"sheet enlargeable sheet-{name}")


def column(field: str, title: str, width: int = 80, **options: Any) -> dict[str, Any]:
    return {"field": field, "headerName": title, "minWidth": width, "flex": width, **options}


def number_column(field: str, title: str, decimals: int, width: int = 90) -> dict[str, Any]:
    formatter = {"function": f"fixed(params.value, {decimals})"}
    return column(field, title, width, type="rightAligned", valueFormatter=formatter)


def typed_column(field: str, title: str, width: int) -> dict[str, Any]:
    """Numbers that the user can edit, which are held as the text that was typed."""
    by_number = {"function": "byNumber"}
    return column(field, title, width, type="rightAligned", comparator=by_number, editable=True)


def unit_column(**options: Any) -> dict[str, Any]:
    """A unit's id, with its colour beside it."""
    colour = {"function": "swatch(params.data.colour)"}
    return column(
        "id",
        "Unit",
        76,
        tooltipField="id",
        pinned="left",
        cellClass="swatch",
        cellStyle=colour,
        **options,
    )


def grid(name: str, columns: list[dict[str, Any]], **options: Any) -> html.Div:
    """A table that stays quick with thousands of rows. The browser-side code fills it."""
    table = dash_ag_grid.AgGrid(
        id=name,
        columnDefs=columns,
        defaultColDef={
            "cellDataType": False,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
            "suppressMovable": True,
        },
        dashGridOptions={
            "rowHeight": 30,
            "animateRows": False,
            **{
                name: {"function": "tabTarget(params)"}
                for name in ("tabToNextCell", "tabToNextHeader")
            },
            **options,
        },
        style={"height": "100%"},
    )
    # The tables' script is as large as all the rest, so a table is made when it is first seen.
    waiting = data(grid=json.dumps(table.to_plotly_json()["props"] | {"id": f"{name}-table"}))
    return html.Div(html.Div(id=name, style={"height": "100%"}, **waiting), className="grid")


def table(
    caption: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[Any]],
    remarks: Iterable[Any] = (),
    present: int | None = None,
) -> html.Div:
    """A short table. Each remark runs the whole width under its row; row `present` stands out."""
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    bodies = [
        html.Tbody(
            [
                html.Tr([html.Td(cell) for cell in cells]),
                html.Tr(html.Td(remark, colSpan=len(headings), className="hint"))
                if remark
                else None,
            ],
            className="present" if number == present else None,
        )
        for number, (cells, remark) in enumerate(zip_longest(rows, remarks))
    ]
    return html.Div(
        html.Table([head, *bodies]),
        className="table",
        tabIndex=0,
        role="region",
        **aria(label=caption),
    )


def text_table(found: Table, caption: str) -> html.Div:
    """A table of the report's, with each line of a cell kept whole."""

    def cell(text: str, side: str) -> Any:
        lines = text.split("\n")
        return html.Div(
            [html.Div(line) for line in lines] if len(lines) > 1 else text,
            className="words" if side == "<" and len(lines) == 1 else None,
        )

    rows = [list(map(cell, cells, found.align)) for cells in found.rows]
    return table(caption, [heading.replace("\n", " ") for heading in found.header], rows)


def status_chip(status: str) -> html.Span:
    return html.Span(status, className="status", **data(status=status))
