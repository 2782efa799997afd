"""A run's results as tables of text, for the report and the terminal alike."""

import math
from collections.abc import Sequence

from dermviz.engine import optimal_day, unit_results
from dermviz.model.numbers import count, duration, fixed, significant
from dermviz.model.scale import scale_of
from dermviz.report.day_tables import batteries_table, emissions_words, fuels_table, schedule_tables
from dermviz.report.event_table import events_table as events_table
from dermviz.report.grid_tables import grid_tables
from dermviz.report.table import NOTHING as NOTHING
from dermviz.report.table import Table as Table
from dermviz.report.table import facts as facts
from dermviz.report.table import rounded, with_time
from dermviz.report.table import signed as signed
from dermviz.run import Run, during
from dermviz.search.remedy import NONE_FOUND, Remedy
from dermviz.studies.differences import settings
from dermviz.studies.savings import Saving, savings
from dermviz.wording.periods import period_words

_MOST_OF_THE_GRID = 20


def scenario_table(run: Run) -> Table:
    scenario, phrases = run.scenario, settings(run.scenario)
    scale = scale_of(scenario)
    batteries = sum(unit.role == "battery" for unit in scenario.units)
    fleet = count(len(scenario.units) - batteries, "generator")
    if batteries:
        fleet += f" and {batteries:,} {'battery' if batteries == 1 else 'batteries'}"
    rows = {
        "Fleet": f"{fleet}, {count(len(scenario.links), 'link')}",
        "Demand": scale.exactly(scenario.demand),
        "Method": ", ".join(
            phrases[name] for name in ("time", "node_map", "link_map", "momentum", "limits")
        ),
        "Messages": ", ".join(phrases[name] for name in ("delay", "loss", "switching", "seed")),
    }
    if grid := scenario.grid:
        rows["Grid"] = f"{len(grid.buses):,} buses, {len(grid.lines):,} lines; {phrases['grid']}"
    if scenario.day:
        demands = run.last.problem.demands
        rows["Periods"] = phrases["day"]
        rows["Demand"] = f"{scale.fixed(demands.min())} to {scale.exactly(demands.max())}"
        rows["Demand"] += " after the events" * any(e.kind == "demand" for e in scenario.events)
    elif run.demand != scenario.demand:
        rows["Demand"] += f" at first, {scale.exactly(run.demand)} at the end"
    if scenario.carbon_price:
        rows["Carbon price"] = f"{scenario.carbon_price:,.10g} $/t"
    if seconds := scenario.step_seconds:
        rows["One step"] = duration(seconds)
        if delay := run.bounds.tau:
            rows["Latency"] = f"up to {duration(delay * seconds)}"
    return facts("Scenario", rows)


def ramp_words(run: Run) -> str:
    seconds, scale = run.scenario.step_seconds, scale_of(run.scenario)

    def rate(per_step: float) -> str:
        timed = f" ({scale.about(per_step * 60 / seconds)}/min)" if seconds else ""
        return f"{scale.about(per_step)} per step{timed}"

    if run.fastest_ramp == run.ramp_between_events:
        return rate(run.fastest_ramp)
    jump = scale.about(run.fastest_ramp)
    return f"a jump of {jump} at an event, else {rate(run.ramp_between_events)}"


def average_words(run: Run) -> str:
    """What the weighted average of the powers does."""
    levels = {each.demand / len(each.problem.ids) for each in during(run).stretches}
    if len(levels) == 1:
        return "stays put"
    return "steps when the demand or the number of units changes, and stays put in between"


def remedy_words(run: Run) -> str:
    """Empty for a run that needs none."""
    if run.status == "converged" or not run.finished:
        return ""
    return words_for_remedy(run.remedy)


def words_for_remedy(found: Remedy | None) -> str:
    return f"Remedy: {found.text}" if found else NONE_FOUND


def result_table(run: Run) -> Table:
    scenario, best, scale = run.scenario, run.optimum, scale_of(run.scenario)
    price = "Energy price" if scenario.enforces_lines else "Mean price"
    rows = {
        "Length of the run": with_time(scenario, count(run.steps, "step"), run.steps),
        "Cost": f"{fixed(run.cost)} $/h (optimum {fixed(best.cost)})",
        price: f"{fixed(run.price, 3)} $/MWh (optimum {fixed(best.price, 3)})",
        "Worst imbalance": scale.about(run.balance_error, 2),
        "Outside a limit": (
            f"{scale.exactly(run.limit_violation)} at the end, "
            f"{scale.exactly(run.worst_limit_excess)} at worst"
        ),
        "Fastest ramp": ramp_words(run),
    }
    if any(unit.co2 for unit in scenario.units):
        rows["Emissions"] = emissions_words(run)
    if scenario.grid:
        rows["Outside a limit"] += ", counting units but not lines"
    if scenario.day and (day := run.day):
        whole, least = f"the {scenario.day.noun}", optimal_day(run.last).cost
        rows["Cost"] = f"{fixed(day.cost)} $ for {whole} (optimum {fixed(least)})"
        rows[price] += f", as a mean over {whole}"
        del rows["Fastest ramp"]
    if (steps := run.steps_to_settle) is not None:
        since = " after the last event" * (len(run.stretches) > 1)
        rows = {"Settled in": with_time(scenario, count(steps, "step"), steps) + since} | rows
    return facts("Result", rows)


def bounds_table(run: Run) -> Table:
    bounds, origin = run.bounds, run.step_rate_origin
    symbols = {"λ2": bounds.lambda_2, "λn": bounds.lambda_n, "u": bounds.u}
    symbols |= {"κ": bounds.kappa, "K": bounds.K, "τ": bounds.tau}
    rows = {
        "Step rate η": significant(run.step_rate) + (f" (automatic: {origin})" if origin else ""),
        "Safe bound": f"{significant(bounds.safe)}. {bounds.safe_note}",
        "Paper's bound": f"{significant(bounds.paper)}. "
        + (bounds.paper_note or "It does not guarantee convergence."),
        "Computed from": ", ".join(f"{k} = {significant(v)}" for k, v in symbols.items()),
    }
    return facts(
        "Step rate and its bounds",
        rows,
        "The bounds are those of the system after the last event." * (len(run.stretches) > 1),
        "λ2 and λn are those of the network with all links up."
        * (run.scenario.switching > 1 or run.scenario.loss > 0),
    )


def dispatch_table(run: Run) -> Table:
    scale = scale_of(run.scenario)
    rows = [
        (
            f"{unit.id} ({unit.name})" if unit.name else unit.id,
            f"{unit.role}, {unit.fuel}" if unit.fuel else unit.role,
            *(
                NOTHING if mw is None else scale.fixed(mw)
                for mw in (each.power, each.optimal, each.min, each.max)
            ),
            *(rounded(each.price, 3), each.state),
        )
        for unit, each in zip(run.scenario.units, unit_results(run.result), strict=True)
    ]
    powers = (f"{name}\n({scale.power})" for name in ("Power", "Optimal", "Min", "Max"))
    header = ("Unit", "Role", *powers, "Price\n($/MWh)", "State")
    charging = any(unit.role == "battery" for unit in run.scenario.units)
    notes = ("A battery's power is what it takes in; below 0 it discharges.",) * charging
    when = f" in {period_words(run)}" if run.scenario.day else ""
    return Table(f"Dispatch{when}", header, "<<>>>>><", rows, notes)


def day_tables(
    run: Run, seconds: float = math.inf, saved: Sequence[Saving] | None = None
) -> list[Table]:
    """The fuels, the batteries and the schedule. The savings are those in `saved`, or else those
    that can be worked out in `seconds`."""
    if not run.scenario.day:
        return []
    if saved is None:
        saved = savings(run.last.reference, seconds=seconds)
    totals = fuels_table(run), batteries_table(run, saved)
    return [*(table for table in totals if table.rows), *schedule_tables(run)]


def run_tables(run: Run) -> list[Table]:
    """All tables that have a row."""
    tables = [make(run) for make in (scenario_table, result_table, bounds_table)]
    tables += day_tables(run) or [dispatch_table(run)]
    tables += [events_table(run), *grid_tables(run, _MOST_OF_THE_GRID)]
    return [table for table in tables if table.rows]
