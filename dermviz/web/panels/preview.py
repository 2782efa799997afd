"""Tables before they are opened. `assets/js/panels/preview.js` draws it."""

import math
import re
from typing import Any

from dash import html

from dermviz.formats.asking.choices import scope_of, scoped
from dermviz.formats.asking.reading import IGNORE, Choice, Reading
from dermviz.formats.fleet.quantities import measure_of
from dermviz.formats.fleet.table import Examined
from dermviz.formats.tables.fields import FIELDS, KINDS, LETTERS, PRICES
from dermviz.model.names import printable
from dermviz.model.numbers import significant
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit
from dermviz.web.calls import Answer
from dermviz.web.panels.preview_picture import picture_of
from dermviz.web.widgets import aria, button, hint, labelled, row, select, text_input

_FIRST_ROWS, _MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 100, 150, 100, 40

_MEANINGS = {
    kind: {IGNORE: "Not used"} | {name: field.title for name, field in fields.items()}
    for kind, fields in KINDS.items()
}
MEANINGS = _MEANINGS["units"]
_KIND_TITLES = {
    "units": "Units",
    "profile": "Load, availability or prices",
    "links": "Links between units",
    "buses": "Buses",
    "lines": "Power lines",
}
_OF_A_PROFILE = {"load": "load", "available": "availability", **dict.fromkeys(PRICES, "prices")}


def layout() -> html.Dialog:
    close = button("✕", "close-preview", "Close (Esc)", "quiet", **aria(label="Do not open it"))
    return html.Dialog(
        [
            row(html.H2(id="preview-title"), html.Span(className="gap"), close),
            html.Div(id="preview-tabs", role="group", **aria(label="The tables")),
            row(
                labelled("Read as", select({}, id="preview-kind")),
                hint("Above each column is what it is taken for. Untick a row to leave it out."),
                id="preview-kind-row",
            ),
            html.Div(id="preview-table", tabIndex=0, role="region", **aria(label="The table")),
            html.Div(
                [html.Div(id="preview-account", role="status"), html.Figure(id="preview-picture")],
                id="preview-reading",
            ),
            row(
                labelled("Day", select({}, id="preview-day")),
                labelled(html.Span(id="preview-demand-title"), text_input(id="preview-demand")),
                html.Span(id="preview-range"),
                html.Span(className="gap"),
                button("Open", "accept-preview", style="primary"),
            ),
        ],
        id="preview",
        **aria(label="Preview of the table"),
    )


def views(readings: list[Reading], scope: str | None, scenario: Scenario | None) -> Answer:
    """The list of the tables, and one of them in full: that of this scope, or one in doubt."""
    shown = max(readings, key=lambda each: (scope_of(each.sheet) == scope, bool(each.questions)))
    one_file = len({each.sheet.file for each in readings}) == 1
    tables = [
        {
            "scope": scope_of(each.sheet),
            "title": printable((one_file and each.sheet.title) or each.sheet.label),
            "doubtful": bool(each.questions),
        }
        for each in readings
    ]
    picture = picture_of(_pictured(shown), scenario) if scenario else None
    return {"tables": tables, "table": _view(shown) | {"picture": picture}}


def _pictured(reading: Reading) -> str:
    only_prices = reading.columns(*PRICES) and not reading.columns("load", "available")
    return "prices" if only_prices else reading.kind


def _view(reading: Reading) -> Answer:
    examined: Examined | None = reading.examined
    width, scope = min(len(reading.titles), _MOST_COLUMNS), scope_of(reading.sheet)
    used, odd, units = {each.number for each in reading.rows}, set[int](), list[Unit]()
    if examined:
        table, units = examined.table, list(examined.units.values())
        fields = {column: field for field, column in reversed(table.columns.items())}
        fields |= {table.columns["id"]: "id"} if "id" in table.columns else {}
        columns = [_unit_column(examined, n, fields.get(n)) for n in range(width)]
        used = {*examined.units} or {each.number for each in table.rows}
        odd = {each.number for each in table.odd_rows}
    else:
        columns = [
            _column(reading, reading.meanings.get(n, Choice(IGNORE, n))) for n in range(width)
        ]
    doubtful = {column for question in reading.questions for column in question.columns}
    # Past the first rows, those that are left out or in doubt matter most.
    later = [r for r in reading.body[_FIRST_ROWS:] if r.number not in used or r.number in odd]
    rows = [*reading.body[:_FIRST_ROWS], *later][:_MOST_ROWS]
    return {
        "scope": scope,
        "kind": reading.kind,
        "kinds": list((_KIND_TITLES | {reading.kind: _taken_for(reading)}).items()),
        "meanings": None if examined else _MEANINGS.get(reading.kind, {}),
        "columns": [each | {"doubtful": n in doubtful} for n, each in enumerate(columns)],
        "rows": [
            {
                "number": each.number,
                "cells": [printable(str(each.cell(n))[:_LONGEST_CELL]) for n in range(width)],
                "used": each.number in used,
                "doubtful": each.number in odd,
            }
            for each in rows
        ],
        "more_rows": len(reading.body) - len(rows),
        "questions": [
            {
                "text": printable(text),
                "answers": [
                    {"label": label, "choices": [scoped(each, scope) for each in choices]}
                    for label, choices in answers
                ],
            }
            for text, answers, _ in reading.questions
        ],
        "first": _cost_words(units[0]) if units else "",
        "range": _range_words(units) if units else "",
    }


def _taken_for(reading: Reading) -> str:
    held = dict.fromkeys(noun for field, noun in _OF_A_PROFILE.items() if reading.columns(field))
    if reading.kind == "profile" and held:
        return " and ".join(held).capitalize() + " over time"
    return _KIND_TITLES.get(reading.kind, "Links, as a matrix")


def _column(reading: Reading, meaning: Choice) -> dict[str, Any]:
    field = KINDS.get(reading.kind, {}).get(meaning.field)
    return {
        "title": printable(reading.titles[meaning.column][:80]),
        "field": meaning.field,
        "unit": meaning.unit or "",
        "units": field.units if field else (),
        "factor": meaning.factor or 1,
        "owner": None if meaning.field == "load" else meaning.owner,
    }


def _unit_column(examined: Examined, number: int, field: str | None) -> dict[str, Any]:
    table = examined.table
    meant = examined.terms.get(field or "") or LETTERS.get(field or "", field)
    usual, measure = FIELDS[meant].units if meant in FIELDS else (), measure_of(table, field or "")
    written = {unit.lower().replace("²", "2"): unit for unit in usual}
    plain = re.sub(r"[ _]*per[ _]", "/", measure).replace("^", "")
    # Without a unit of its own, a column may have taken that of its neighbours.
    taken = examined.taken_in.get(field or "") or next(iter(usual), "")
    return {
        "title": printable(table.titles[number][:80]),
        "field": meant if meant in FIELDS else IGNORE,
        "unit": written.get(plain) or written.get(f"${plain}") or measure or taken,
        "units": usual,
        "factor": table.factors.get(field or "", 1),
    }


def _cost_words(unit: Unit) -> str:
    terms = [(unit.gamma, "·P²"), (unit.beta, "·P"), (unit.alpha, "")]
    cost = " + ".join(f"{size:.10g}{power}" for size, power in terms if size) or "0"
    cost = f"{cost.replace('+ -', '− ')} $/h"
    if unit.curve:
        (first, low), *_, (last, high) = unit.curve
        cost = f"from {low:,.10g} $/h at {first:,.10g} MW to {high:,.10g} at {last:,.10g}"
    return f'"{unit.id}" costs {cost}, for P from {_mw(unit.min, "-∞")} to {_mw(unit.max, "∞")} MW.'


def _mw(limit: float | None, absent: str) -> str:
    return absent if limit is None else f"{limit:,.10g}"


def _range_words(units: list[Unit]) -> str:
    low, high = (math.fsum(ends) for ends in zip(*(u.supply_range for u in units), strict=True))
    return f"The fleet can supply {significant(low, 8)} to {significant(high, 8)} MW."
