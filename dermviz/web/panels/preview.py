"""A table of units before it is opened. `assets/js/panels/preview.js` draws it."""

import math
import re
from typing import Any

from dash import html

from dermviz.formats.asking.choices import FIELDS, IGNORE
from dermviz.formats.fleet.quantities import UNITS, measure_of
from dermviz.formats.fleet.table import Examined
from dermviz.model.names import printable
from dermviz.model.numbers import significant
from dermviz.model.units import Unit
from dermviz.web.calls import Answer
from dermviz.web.widgets import aria, button, hint, labelled, row, text_input

_FIRST_ROWS, _MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL = 100, 150, 100, 40

MEANINGS = {IGNORE: "Not used", **FIELDS}


def layout() -> html.Dialog:
    close = button("✕", "close-preview", "Close (Esc)", "quiet", **aria(label="Do not open it"))
    return html.Dialog(
        [
            row(html.H2(id="preview-title"), html.Span(className="gap"), close),
            hint("Above each column is what it is taken for. Untick a row that is no unit."),
            html.Div(id="preview-table", tabIndex=0, role="region", **aria(label="The table")),
            html.Div(id="preview-account", role="status"),
            row(
                labelled("Demand (MW)", text_input(id="preview-demand")),
                html.Span(id="preview-range"),
                html.Span(className="gap"),
                button("Open", "accept-preview", style="primary"),
            ),
        ],
        id="preview",
        **aria(label="Preview of the table"),
    )


def view(examined: Examined) -> Answer:
    table, units = examined.table, list(examined.units.values())
    fields = {column: field for field, column in reversed(table.columns.items())}
    fields |= {table.columns["id"]: "id"} if "id" in table.columns else {}
    doubtful = {column for question in examined.questions for column in question.columns}
    used = examined.units.keys() or {each.number for each in table.rows}
    odd = {each.number for each in table.odd_rows}
    # Past the first rows, those that are left out or in doubt matter most.
    later = [r for r in table.body[_FIRST_ROWS:] if r.number not in used or r.number in odd]
    rows = [*table.body[:_FIRST_ROWS], *later][:_MOST_ROWS]
    width = min(len(table.titles), _MOST_COLUMNS)
    return {
        "columns": [
            _column(examined, number, fields.get(number)) | {"doubtful": number in doubtful}
            for number in range(width)
        ],
        "rows": [
            {
                "number": each.number,
                "cells": [printable(str(each.cell(n))[:_LONGEST_CELL]) for n in range(width)],
                "used": each.number in used,
                "doubtful": each.number in odd,
            }
            for each in rows
        ],
        "more_rows": len(table.body) - len(rows),
        "questions": [
            {"text": printable(text), "answers": [each._asdict() for each in answers]}
            for text, answers, _ in examined.questions
        ],
        "first": _cost_words(units[0]) if units else "",
        "range": _range_words(units) if units else "",
    }


def _column(examined: Examined, number: int, field: str | None) -> dict[str, Any]:
    table = examined.table
    meant = examined.terms.get(field or "") or {"a": "gamma", "b": "beta", "c": "alpha"}.get(
        field or "", field
    )
    usual, measure = UNITS.get(meant or "", ()), measure_of(table, field or "")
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
