"""The changes that might make a run converge. None is offered until it has been tried."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dermviz.engine import Plan, Problem, automatic_rate
from dermviz.model.events import LinkEvent
from dermviz.model.maps import Linear, LogQuantizer, Saturation, UniformQuantizer
from dermviz.model.numbers import count, rounded, significant
from dermviz.model.scenario import Scenario

_MOST_NAMED_LINKS = 2


class Edit(NamedTuple):
    field: str
    value: Any
    """As plain data, for `Scenario.replace`."""
    phrase: str


def needed_edits(scenario: Scenario, plan: Plan) -> list[Edit]:
    """Without these, prices cannot be compared at all."""
    edits = _joining(scenario, plan)
    if scenario.loss == 1:
        edits.append(Edit("loss", 0.5, "lower the packet loss to 50%"))
    return edits


def likely_edits(scenario: Scenario, plan: Plan) -> list[Edit]:
    """The least drastic first. The last one for a field is its strongest."""
    edits = []
    if scenario.steps != "auto":
        edits.append(Edit("steps", "auto", "make the number of steps automatic"))
    working = automatic_rate(scenario, plan)
    lowest = working if scenario.step_rate == "auto" else min(working, scenario.step_rate)
    if scenario.step_rate != "auto":
        edits.append(Edit("step_rate", "auto", "use the automatic step rate"))
    for rate in (rounded(lowest / factor, 2) for factor in (2, 10)):
        edits.append(Edit("step_rate", rate, f"lower the step rate to {significant(rate)}"))
    if scenario.momentum:
        edits.append(Edit("momentum", 0.0, "remove the momentum"))
    edits += [*_map_edits(scenario, plan, "node"), *_map_edits(scenario, plan, "link")]
    if scenario.limits.kind != "hard" or scenario.limits.epsilon:
        phrase = "use hard limits" if scenario.limits.kind != "hard" else "make ε automatic"
        edits.append(Edit("limits", {"kind": "hard"}, phrase))
    if scenario.time == "continuous":
        edits.append(Edit("time", "discrete", "use discrete time"))
    if scenario.delay.max:
        edits.append(Edit("delay", {"kind": scenario.delay.kind, "max": 0}, "remove the delay"))
    if scenario.switching > 1:
        edits.append(Edit("switching", 1, "keep all links up"))
    if scenario.loss:
        edits.append(Edit("loss", 0.0, "remove the packet loss"))
    return edits


def _map_edits(scenario: Scenario, plan: Plan, place: str) -> Iterator[Edit]:
    field = f"{place}_map"
    own = getattr(scenario, field)
    if isinstance(own, LogQuantizer | UniformQuantizer):
        for finer in (rounded(own.resolution / factor, 2) for factor in (10, 1_000)):
            phrase = f"lower the {place} map's resolution to {significant(finer)}"
            yield Edit(field, {"kind": own.kind, "resolution": finer}, phrase)
    if isinstance(own, Saturation):
        highest = max(abs(price) for each in plan.setups for price in each.price_range)
        level = rounded(max(10 * own.level, 2 * highest if place == "link" else 0), 2)
        phrase = f"raise the {place} map's level to {significant(level)}"
        yield Edit(field, {"kind": own.kind, "level": level}, phrase)
    if not isinstance(own, Linear):
        yield Edit(field, {"kind": "linear"}, f"make the {place} map linear")


def _joining(scenario: Scenario, plan: Plan) -> list[Edit]:
    """New links that join all islands of the last stretch, which is the one that is judged."""
    problem = plan.setups[-1].problem
    if problem.spectrum.islands == 1:
        return []
    taken = {link.ends for link in scenario.links}
    joined, *others = _islands(problem)
    added, uncut = [], set()
    for island in others:
        pairs = (pair for pair in product(island, joined) if frozenset(pair) not in taken)
        if pair := next(pairs, None):
            added.append({"source": pair[1], "target": pair[0]})
        else:
            # Every possible link is there already, and has been cut.
            uncut.add(frozenset((island[0], joined[0])))
        # The next island links to this one, so that no unit becomes a hub.
        joined = island + joined
    edits = []
    data = scenario.to_data()
    if added:
        names = " and ".join(f'"{link["source"]}" to "{link["target"]}"' for link in added)
        phrase = f"link {names}"
        if len(added) > _MOST_NAMED_LINKS:
            phrase = f"add {count(len(added), 'link')}"
        islands = "the two" if len(others) == 1 else f"all {len(others) + 1}"
        phrase += f", which joins {islands} islands" * (not uncut)
        edits.append(Edit("links", data["links"] + added, phrase))
    if uncut:
        kept = [
            written
            for event, written in zip(scenario.events, data["events"], strict=True)
            if not (isinstance(event, LinkEvent) and {event.source, event.target} in uncut)
        ]
        edits.append(Edit("events", kept, f"do not cut {count(len(uncut), 'link')}"))
    return edits


def _islands(problem: Problem) -> list[list[str]]:
    """Each island's ids, the widest range first: a narrow unit would relay little."""
    islands: dict[int, list[str]] = {}
    narrowest = problem.by_unit(problem.fleet.high - problem.fleet.low).min(axis=0)
    for place in np.argsort(-narrowest, kind="stable").tolist():
        islands.setdefault(int(problem.spectrum.island_labels[place]), []).append(
            problem.ids[place]
        )
    return list(islands.values())
