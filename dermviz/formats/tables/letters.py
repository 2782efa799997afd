"""Whether a table's a or c is the quadratic term. Textbooks use both conventions."""

import math
from collections.abc import Sequence

from dermviz.formats.fleet.layout import UnitTable
from dermviz.formats.imported import Quadratic
from dermviz.formats.tables import measures
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Row
from dermviz.model.errors import InputError
from dermviz.model.names import listed


def choose_quadratic(
    table: UnitTable,
    rows: list[Row],
    numbers: Numbers,
    degree: dict[str, int],
    letters: Sequence[str],
    asked: Quadratic | None,
    notes: list[str],
) -> Quadratic:
    """Settle a and c in `degree`, and say how."""

    def value(row: Row, field: str) -> float:
        cell = table.cell(row, field)
        found = cell != "" and numbers.read(cell, table.place(row, field), is_power=True)
        return found if found and 1e-30 < abs(found) < 1e30 else 0.0

    scales, _ = measures.scales(table.headers, degree)
    # Sizes in the unit of power that the linear term is priced in.
    size = 10.0 ** (scales.get("max", 0) + scales.get("b", 0))
    chosen = asked or _plausible(
        [
            (value(r, "a"), value(r, "b"), value(r, "c"), abs(value(r, "max")) * size or 100)
            for r in rows
        ]
    )
    settled = {letter: 2 if letter == chosen else 0 for letter in letters}
    if clash := [table.headers[f] for f in degree if degree[f] in settled.values()]:
        raise InputError(
            f"The columns {listed([*clash, *letters])} overlap as cost terms. "
            "Name the cost columns gamma (quadratic), beta (linear) and alpha (constant)."
        )
    degree |= settled
    formula, other = ("a·P² + b·P + c", "c") if chosen == "a" else ("a + b·P + c·P²", "a")
    reason = "as chosen" if asked else "which fits the sizes of the numbers"
    notes.append(
        f"The table does not say whether a or c is the quadratic term. The cost is read as "
        f"{formula}, {reason}. To change it, use --quadratic {other} or the preview on the page."
    )
    return chosen


def _plausible(rows: Sequence[tuple[float, float, float, float]]) -> Quadratic:
    """From each unit's (a, b, c, size): the reading in which all three terms weigh most alike."""

    def strangeness(quadratic: float, linear: float, constant: float, size: float) -> float:
        scale = abs(linear) or 10.0
        shares = (quadratic * size / scale, constant / size / scale)
        oddness = sum(abs(math.log(abs(share) / 0.15)) for share in shares if share)
        return oddness + (100 if quadratic < 0 else 0)

    as_a = sum(strangeness(a, b, c, size) for a, b, c, size in rows)
    as_c = sum(strangeness(c, b, a, size) for a, b, c, size in rows)
    return "c" if as_c < as_a else "a"
