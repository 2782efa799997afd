"""The table of who supplies what at the end of the run."""

import math
from typing import Any

from dermviz.accounts.energy import emissions
from dermviz.engine import unit_results
from dermviz.model.numbers import significant
from dermviz.run import Run
from dermviz.web.calls import Answer
from dermviz.web.widgets import (
    column,
    grid,
    hint,
    number_column,
    sheet,
    slot,
    unit_column,
)


def layout() -> list[Any]:
    outside = "params.value == 'below min' || params.value == 'above max'"
    columns = [
        unit_column(),
        column("name", "Name", 110),
        number_column("power", "Final (MW)", 2, 70),
        number_column("optimal", "Optimal (MW)", 2, 70),
        number_column("min", "Min (MW)", 2, 66),
        number_column("max", "Max (MW)", 2, 66),
        number_column("price", "Price ($/MWh)", 4, 74),
        column("state", "State", 90, cellClassRules={"alarming": outside}),
        column("fuel", "Fuel", 70),
        number_column("co2", "CO₂ (t/h)", 2, 70),
    ]
    note = [
        "Where the run ended, beside the optimum that a central planner would compute. "
        "On the way, the worst excess over a unit's limit was ",
        slot("worst_limit_excess", "strong"),
        ". ",
        slot("dispatch_note"),
    ]
    return [
        sheet("dispatch", "Dispatch", grid("dispatch", columns), note, of_a_period=True),
        hint(slot("model")),
    ]


def _rows(run: Run) -> list[dict[str, Any]]:
    problem = run.last.problem
    by_unit = zip(problem.units, emissions(run.last)[run.period or 0].tolist(), strict=True)
    emitted = {unit.id: tonnes for unit, tonnes in by_unit if unit.co2}
    return [
        each._asdict() | {"name": unit.name, "fuel": unit.fuel, "co2": emitted.get(unit.id)}
        for unit, each in zip(run.scenario.units, unit_results(run.result), strict=True)
    ]


def view(run: Run) -> Answer:
    best = run.last.reference
    low, high = best.price_ranges[run.period or 0].tolist()
    tied = not run.scenario.day and best.tied
    notes = {
        "Several dispatches are equally cheap; the one shown is near the run's.": tied,
        "A unit's price includes its share of the tolls, so all agree on that of energy.": bool(
            best.rows.shared
        ),
        f"No unit is free to move, so any price from {significant(low, 6)} to "
        f"{significant(high, 6)} $/MWh is optimal.": high > low and math.isfinite(max(low, -high)),
        "A battery's power is what it absorbs.": bool((run.last.fleet.sign < 0).any()),
    }
    note = " ".join(text for text, applies in notes.items() if applies)
    return {
        "dispatch": _rows(run),
        "slots": {"dispatch_note": note},
    }
