"""Scenarios' settings in words, and what sets several scenarios apart."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from dermviz.model.day import MIDNIGHT, Day
from dermviz.model.maps import Map
from dermviz.model.numbers import count
from dermviz.model.scale import scale_of
from dermviz.model.scenario import Scenario

_MOST_NAMED = 2


def differences(scenarios: Sequence[Scenario]) -> list[str]:
    """For each scenario, its value of all that is not the same in every one; "" if nothing is."""
    described = [settings(scenario) for scenario in scenarios]
    columns = [[each[name] for each in described] for name in (described or [{}])[0]]
    columns = [column for column in columns if len(set(column)) > 1]
    for noun, entries in (("unit", _units), ("link", _links), ("line", _lines), ("load", _loads)):
        parts = [entries(scenario) for scenario in scenarios]
        if any(each != parts[0] for each in parts):
            columns.append([_changes(noun, parts[0], each) for each in parts])
    if len({_shape(each.day) for each in scenarios if each.day}) > 1:
        columns.append(_profiles(scenarios))
    if len({scenario.events for scenario in scenarios}) > 1:
        columns.append([_events(scenario) for scenario in scenarios])
    return [", ".join(column[row] for column in columns) for row in range(len(scenarios))]


def settings(scenario: Scenario) -> dict[str, str]:
    """A phrase for each setting. Unequal values get unequal phrases, to ten digits."""
    rate, delay, limits = scenario.step_rate, scenario.delay, scenario.limits
    grid, day, scale, carbon = (
        scenario.grid,
        scenario.day,
        scale_of(scenario),
        scenario.carbon_price,
    )
    given = {"ε": limits.epsilon, "σ": limits.sigma}
    return {
        "demand": f"demand {scale.factor * scenario.demand:,.10g} {scale.power}",
        "step_rate": "automatic η" if rate == "auto" else f"η = {rate:.10g}",
        "steps": "automatic length" if scenario.steps == "auto" else count(scenario.steps, "step"),
        "momentum": f"momentum {scenario.momentum:.10g}" if scenario.momentum else "no momentum",
        "node_map": _map(scenario.node_map, "node"),
        "link_map": _map(scenario.link_map, "link"),
        "limits": f"{limits.kind} limits{_bracket({k: v for k, v in given.items() if v})}",
        "delay": f"{delay.kind} delay τ = {delay.max}" if delay.max else "no delay",
        "loss": f"{100 * scenario.loss:.10g}% loss" if scenario.loss else "no loss",
        "switching": (
            f"links up 1 step in {scenario.switching}" if scenario.switching > 1 else "no switching"
        ),
        "time": f"{scenario.time} time",
        "seed": f"seed {scenario.seed}",
        "grid": f"lines {'respected' if grid.enforce else 'ignored'}" if grid else "no grid",
        "day": _periods(day) if day else "no day",
        "carbon_price": f"carbon at {carbon:,.10g} $/t" if carbon else "no carbon price",
    }


def _periods(day: Day) -> str:
    start = f" from {day.start}" * (day.start != MIDNIGHT)
    return f"{count(day.periods, 'period')} of {day.hours:.10g} h{start}"


def _map(nonlinearity: Map, place: str) -> str:
    fields = type(nonlinearity).model_fields
    given = {(fields[k].title or k).lower(): v for k, v in nonlinearity if k != "kind"}
    return f"{nonlinearity.title.lower()} {place} map{_bracket(given)}"


def _bracket(values: Mapping[str, float]) -> str:
    return f" ({', '.join(f'{k} = {v:.10g}' for k, v in values.items())})" if values else ""


Entries = dict[Hashable, tuple[str, Any]]


def _units(scenario: Scenario) -> Entries:
    return {unit.id: (unit.label, unit.__dict__ | {"position": None}) for unit in scenario.units}


def _links(scenario: Scenario) -> Entries:
    return {link.ends: (" – ".join(sorted(link.ends)), link.weight) for link in scenario.links}


def _lines(scenario: Scenario) -> Entries:
    return {line.id: (line.id, line) for line in (scenario.grid.lines if scenario.grid else ())}


def _loads(scenario: Scenario) -> Entries:
    buses = scenario.grid.buses if scenario.grid else ()
    return {
        bus.id: (f"bus {bus.name or bus.id}", (bus.load, bus.area)) for bus in buses if bus.load
    }


def _changes(noun: str, first: Entries, own: Entries) -> str:
    """How one scenario's units or links differ from the first scenario's."""

    def named(entries: Entries, chosen: Callable[[Hashable], bool], verb: str) -> str:
        names = [name for key, (name, _) in entries.items() if chosen(key)]
        listed = " and ".join(names) if len(names) <= _MOST_NAMED else f"{len(names):,}"
        return f"{listed} {verb}" if names else ""

    found = (
        named(own, lambda key: key not in first, "added"),
        named(first, lambda key: key not in own, "removed"),
        named(own, lambda key: key in first and own[key] != first[key], "changed"),
    )
    changes = "; ".join(filter(None, found))
    return count(len(own), noun) + (f" ({changes})" if changes else "")


def _shape(day: Day) -> Hashable:
    return day.profile, frozenset(day.areas.items())


def _profiles(scenarios: Sequence[Scenario]) -> list[str]:
    distinct = list(dict.fromkeys(_shape(each.day) for each in scenarios if each.day))
    return [
        f"profile {distinct.index(_shape(each.day)) + 1}" if each.day else "no profile"
        for each in scenarios
    ]


def _events(scenario: Scenario) -> str:
    if not 0 < len(scenario.events) <= _MOST_NAMED:
        return count(len(scenario.events), "event") if scenario.events else "no events"
    return " and ".join(f"{event.label} at step {event.step:,}" for event in scenario.events)
