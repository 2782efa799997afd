"""What each event did, as a table of text."""

from dermviz.model.numbers import count
from dermviz.model.scale import Scale, scale_of
from dermviz.model.scenario import Scenario
from dermviz.report.table import NOTHING, Table, signed, with_time
from dermviz.run import Run
from dermviz.studies.controls import Controls
from dermviz.studies.events import Impact, impacts

# With more, the smallest moves share a line.
_MOST_MOVES = 7


def events_table(run: Run, controls: Controls | None = None) -> Table:
    scenario, power = run.scenario, scale_of(run.scenario).power
    header = (
        *("No.", "Step", "Event", "Cost\n($/h)", "Price\n($/MWh)"),
        f"Moved most\n({power} supplied)",
        *("Steps to\nsettle", f"Unit past\na limit ({power})"),
        *[f"Line past\nits limit ({power})"] * bool(scenario.grid),
    )
    found = enumerate(impacts(run, controls), start=1)
    rows = [_row(scenario, number, impact) for number, impact in found]
    return Table("Events", header, ">><>><>>>"[: len(header)], rows, _notes(scenario))


def _notes(scenario: Scenario) -> tuple[str, ...]:
    notes = [
        "Cost and price are the changes in the optimum. Moves are measured against the same run "
        "without the event, just before the next one. Where that run had not settled either, or "
        "passed a limit too, its figure is given as well."
    ]
    if any(unit.role == "battery" for unit in scenario.units):
        notes.append("A battery supplies more when it charges less.")
    if scenario.enforces_lines:
        notes.append("A line's figure is the worst at any step until the next event.")
    elif scenario.grid:
        notes.append("A line's figure is the worse of just after the event and the end of its run.")
    if day := scenario.day:
        notes.append(
            f"Cost and price are means over the {day.noun}, and each move is that of the period "
            "in which it is largest."
            + " Limits on ramps and stored energy are not counted here."
            * scenario.couples_periods
        )
    return tuple(notes)


def _row(scenario: Scenario, number: int, impact: Impact) -> tuple[str, ...]:
    scale = scale_of(scenario)
    excess = _beside(scale, impact.worst_limit_excess, impact.without.worst_limit_excess, "without")
    overload = _beside(scale, impact.worst_overload, impact.overload_before, "before")
    return (
        *(str(number), with_time(scenario, f"{impact.step:,}", impact.step, "\n"), impact.label),
        *(signed(impact.cost_change), signed(impact.price_change)),
        *(_moves(scenario, impact), _settling(scenario, impact), excess),
        *[overload] * bool(scenario.grid),
    )


def _beside(scale: Scale, excess: float, other: float, which: str) -> str:
    beside = f"\n{scale.fixed(other)}\n{which}" * bool(round(scale.factor * other, 2))
    return scale.fixed(excess) + beside


def _moves(scenario: Scenario, impact: Impact) -> str:
    named = impact.moves if len(impact.moves) <= _MOST_MOVES else impact.moves[: _MOST_MOVES - 1]
    by_period, factor = scenario.periods > 1, scale_of(scenario).factor
    labels = {unit.id: unit.label for unit in scenario.units}
    lines = [
        f"{labels[move.id]} {signed(factor * move.supply)}"
        + f", period {move.period + 1}" * by_period
        for move in named
    ]
    if rest := impact.moves[len(named) :]:
        # Moves of different periods have no sum.
        together = f" {signed(factor * sum(move.supply for move in rest))}" * (not by_period)
        lines.append(count(len(rest), "other unit") + together)
    return "\n".join(lines) or NOTHING


def _settling(scenario: Scenario, impact: Impact) -> str:
    steps, without = impact.steps_to_settle, impact.without.steps_to_settle
    words = impact.status if steps is None else with_time(scenario, f"{steps:,}", steps, "\n")
    if impact.status == "stalled":
        words += f"\n{signed(impact.cost_above_optimum)} $/h"
    if without != 0:
        words += f"\n{'unsettled' if without is None else f'{without:,}'}\nwithout"
    return words
