"""Every kind of scenario against everything that the server does with one.

A cell of the table lists what the user must be told there. Playback, undo and editing are in
browser/test_kinds.py.
"""

import base64
import csv
import io
import json
import runpy

import pytest
from pytest import approx

import dermviz
from dermviz.formats.link import decode_link, encode_link
from dermviz.formats.writing import left_out
from dermviz.web.app import create_app
from dermviz.web.page import CALLS
from dermviz.web.panels.exports import _TITLES
from tests.formats.samples import read_one
from tests.kinds import KINDS, least_cost

ONE_PERIOD = "looks only at period 2"
NO_GRID, NO_DAY = "This scenario has no grid", "This scenario has no day"
LINES, MEAN = "within the limits of all units and lines", "the gap is a mean over it"
CENTRAL = "solved centrally"
UNITS_ONLY, IGNORED = "that of units, not of lines", "cannot respect lines"

# fmt: off
TABLE = {
    #                 plain      grid          day           grid and day
    "run":           ([],        [LINES],      ["In each"],  [LINES, "In each"]),
    "tune":          ([],        [],           [],           []),
    "commit":        ([CENTRAL], [CENTRAL],    [CENTRAL],    [CENTRAL]),
    "remedy":        ([],        [],           [],           []),
    "compare":       ([],        [UNITS_ONLY], [MEAN],       [UNITS_ONLY, MEAN]),
    "rival":         ([],        [IGNORED],    [ONE_PERIOD], [IGNORED, ONE_PERIOD]),
    "map":           ([],        [],           [],           []),
    "fastest":       ([],        [],           [],           []),
    "outages":       ([],        [],           [ONE_PERIOD], [ONE_PERIOD]),
    "event":         ([],        [],           ["means"],    ["means"]),
    "savings":       ([NO_DAY],  [NO_DAY],     ["centrally"], ["centrally"]),
    "closeup":       ([],        [],           [],           []),
    "reshape":       ([],        [],           [],           []),
    "link":          ([],        [],           [],           []),
    "report":        ([],        ["Toll"],     ["Schedule"], ["Lines in period 2", "Schedule"]),
    "scenario.json": ([],        [],           [],           []),
    "scenario.xlsx": ([],        [],           [],           []),
    "python":        ([],        [],           [],           []),
    "dispatch":      ([],        [],           ["period"],   ["period"]),
    "trajectories":  ([],        [],           ["period 2"], ["period 2"]),
    "flows":         ([NO_GRID], [],           [NO_GRID],    ["period"]),
    "prices":        ([NO_GRID], [],           [NO_GRID],    ["period"]),
    "schedule.csv":  ([NO_DAY],  [NO_DAY],     [],           []),
    "schedule.xlsx": ([NO_DAY],  [NO_DAY],     [],           []),
}
# fmt: on


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


class RefusedError(Exception):
    pass


class User:
    """Each method does one thing, checks the outcome, and returns what the user was told."""

    def __init__(self, client, scenario, folder):
        self.client, self.scenario, self.folder = client, scenario, folder

    def ask(self, name, scenario=None, **question):
        question["scenario"] = (scenario or self.scenario).to_data()
        for _ in range(200):
            answer = self.client.post(f"/calls/{name}", json=question).json
            if "error" in answer:
                raise RefusedError(answer["error"])
            if answer.get("finished", True):
                return answer
            question |= {key: answer[key] for key in ("known", "search", "cells") if key in answer}
        raise TimeoutError(name)

    def solves(self, scenario):
        """A run of it ends at cvxpy's cost, for this kind's own grid and day."""
        assert (scenario.grid, scenario.day) == (self.scenario.grid, self.scenario.day)
        run = dermviz.simulate(scenario)
        assert run.status == "converged"
        assert run.cost == approx(least_cost(scenario), rel=1e-5)
        return run

    def run(self):
        slots = self.ask("run")["slots"]
        cost = float(slots["cost"].split()[0].replace(",", "")) / self.scenario.periods
        assert cost == approx(least_cost(self.scenario), rel=1e-5)
        return slots["explanation"]

    def savings(self):
        return json.dumps(self.ask("savings")["children"])

    def tune(self):
        answer = self.ask("tune")
        tuned = self.solves(self.scenario.replace(**answer["changes"]))
        assert f"settles in {tuned.steps_to_settle:,} step" in answer["summary"]

    def commit(self):
        """A spare unit is too dear to be on, so the rest must end where they do without it."""
        data, last = self.scenario.to_data(), self.scenario.units[-1]
        data["units"].append({"id": "Spare", "alpha": 9000, "min": 5, "max": 9, "bus": last.bus})
        data["links"].append({"source": "Spare", "target": last.id})
        answer = self.ask("commit", dermviz.load(data))
        data["units"] = [u | c for u, c in zip(data["units"], answer["choices"], strict=True)]
        run = dermviz.simulate(dermviz.load(data))
        assert (run.status, run.power["Spare"]) == ("converged", 0)
        assert run.cost == approx(least_cost(self.scenario), rel=1e-5)
        return answer["summary"]

    def remedy(self):
        swinging = self.scenario.replace(step_rate=500, steps=3000)
        self.solves(swinging.replace(**self.ask("remedy", swinging)["changes"]))

    def compare(self):
        methods, delays = (
            self.ask("variants", kind=kind)["pins"] for kind in ("methods", "delays")
        )
        pins = [methods[1], delays[1]]
        shown = json.dumps(self.ask("compare", pins=pins)["children"])
        for pin in pins:
            assert f'"{self.solves(dermviz.load(pin["scenario"])).steps_to_settle:,}"' in shown
        return shown

    def rival(self):
        return self.ask("rival")["slots"]["race_summary"]

    def map(self):
        question = {"scenario": self.scenario.to_data(), "cells": []}
        # The first slices are enough.
        while not (good := [each for each in question["cells"] if each["status"] == "converged"]):
            answer = self.client.post("/calls/map", json=question).json
            assert len(answer["cells"]) > len(question["cells"])
            question["cells"] = answer["cells"]
        cell = good[-1]
        same = self.scenario.replace(step_rate=cell["step_rate"], delay={"max": cell["delay"]})
        assert self.solves(same).steps_to_settle == cell["steps"]

    def fastest(self):
        found = self.ask("fastest")["search"]
        run = self.solves(self.scenario.replace(step_rate=found["best_rate"]))
        assert run.steps_to_settle == found["best_steps"]

    def outages(self):
        answer = self.client.post("/calls/outages", json={"scenario": self.scenario.to_data()}).json
        assert len(answer["line_rows"]) == (3 if self.scenario.grid else 0)
        played = dermviz.load(self.ask("outage", unit="Peak")["scenario"])
        (row,) = (row for row in answer["rows"] if row["lost"] == "Peak")
        assert (played.grid, played.day) == (self.scenario.grid, None)
        assert row["cost"] == approx(least_cost(played), rel=1e-6)
        assert row["cost"] == approx(dermviz.simulate(played).cost, rel=1e-5)
        return answer["note"]

    def event(self):
        event = {"kind": "demand", "value": 170}
        placed = self.ask("event", event=event)
        changed = self.scenario.replace(events=[event | {"step": placed["step"]}])
        self.solves(changed)
        return json.dumps(self.ask("run", changed, view="events")["children"])

    def closeup(self):
        run = self.ask("run")
        steps = self.ask("closeup", step=0, stretch=0, period=run["period"])
        power = run["playback"]["power"]
        single, recorded = (base64.b64decode(each["bdata"]) for each in (steps["power"], power))
        width = 4 * len(self.scenario.units)
        assert single[: 4 * width] == recorded[: 4 * width]

    def reshape(self):
        data, size = self.scenario.to_data(), len(self.scenario.units)
        parts = {key: data[key] for key in ("units", "links", "demand")}
        for change in ("wiring", "costs"):
            answer = self.ask("reshape", change=change, kind="complete", size=size, **parts)
            changed = self.solves(self.scenario.replace(**answer["parts"])).scenario
            for new, old in zip(changed.units, self.scenario.units, strict=True):
                assert (new.bus, new.ramp, new.capacity) == (old.bus, old.ramp, old.capacity)
                assert not (new.capacity and new.beta)

    def link(self):
        assert decode_link(encode_link(self.scenario)).scenario == self.scenario

    def export(self, kind):
        answer = self.ask("export", kind=kind)
        content, scenario = base64.b64decode(answer["content"]), self.scenario
        if answer["name"].endswith((".json", ".xlsx")):
            assert read_one(content, answer["name"]).scenario == scenario
            return ""
        text = content.decode("utf-8-sig")
        if kind == "python":
            (script := self.folder / "run.py").write_text(text)
            assert runpy.run_path(script)["run"].cost == approx(least_cost(scenario), rel=1e-5)
        elif kind == "report":
            assert f"{self.solves(scenario).cost * scenario.periods:,.2f} $" in text
        elif kind != "trajectories":
            each = {"dispatch": len(scenario.units), "schedule.csv": 1}.get(kind, 3)
            assert len([*csv.DictReader(io.StringIO(text))]) == each * scenario.periods
        return text


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("feature", TABLE)
def test_it_works_or_says_why_not(client, tmp_path, feature, kind):
    user, due = User(client, KINDS[kind], tmp_path), TABLE[feature][list(KINDS).index(kind)]
    try:
        told = user.export(feature) if feature in _TITLES else getattr(user, feature)()
    except RefusedError as refusal:
        assert due in ([NO_GRID], [NO_DAY]), refusal
        told = str(refusal)
    assert [words for words in due if words not in told] == []


def test_the_table_has_a_row_for_every_call_and_export():
    within_others = {"variants", "outage", "export"}
    of_no_scenario = {"open", "lesson", "import", "day", "template.xlsx", "template.csv"}
    assert {*CALLS, *_TITLES, "link"} - within_others - of_no_scenario == TABLE.keys()


def test_the_grid_and_the_day_each_change_the_answer():
    costs = [round(least_cost(scenario)) for scenario in KINDS.values()]
    assert len(set(costs)) == 4


@pytest.mark.parametrize("ending", [".csv", ".tsv", ".graphml"])
def test_a_format_without_room_for_them_says_so(ending):
    assert "grid and day" in left_out(ending)
