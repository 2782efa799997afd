"""Every row of the Outages view plays, with the row's own figures, or says why it cannot."""

import pytest
from pytest import approx

from dermviz import load, simulate
from tests import builders, oracles
from tests.kinds import least_cost

CASES = {
    "duck curve": lambda: load("duck-curve"),
    "IEEE 39 with lines": lambda: load("ieee39", lines=True),
    "PJM 5": lambda: load("pjm5"),
    "microgrid": lambda: load("microgrid"),
}


def screened(ask, scenario):
    """The rows of units and links, and those of lines, as the browser ends up with them."""
    rows, lines, answer = [], {}, {"finished": False, "next": 0, "pending": []}
    while not answer["finished"]:
        answer = ask("outages", scenario=scenario, start=answer["next"], pending=answer["pending"])
        rows += answer["rows"]
        for row in answer["line_rows"] + answer["redispatched"]:
            lines[row["lost"]] = lines.get(row["lost"], {}) | row
    return rows, list(lines.values())


def worst_of_each_kind(rows):
    by_severity = sorted(rows, key=lambda row: row["severity"])
    return {(*row["outage"], row.get("obstacle")): row for row in by_severity}.values()


@pytest.mark.parametrize("case", CASES)
def test_a_row_plays_unless_it_says_why_not(ask, case):
    scenario = CASES[case]()
    rows, lines = screened(ask, scenario)
    for row in [*worst_of_each_kind(rows), *worst_of_each_kind(lines)]:
        answer = ask("outage", scenario=scenario, **row["outage"])
        assert ("error" in answer) == bool(row.get("obstacle")), row
        assert "event" not in answer.get("error", "").lower()
        if "scenario" in answer and row.get("cost") is not None:
            assert least_cost(load(answer["scenario"])) == approx(row["cost"], rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_lines_redispatch_is_the_rise_in_cvxpys_cost_and_its_run_ends_there(ask, seed):
    scenario = builders.random_grid(seed, squeeze=1.1)
    intact, lines = least_cost(scenario), screened(ask, scenario)[1]
    for row in (row for row in lines if not row["splits"]):
        best = oracles.solve_on_grid(scenario, without=[row["lost"]])
        assert bool(row["obstacle"]) == (best is None)
        if best:
            assert row["redispatch"] == approx(best[0] - intact, abs=1e-3)
            played = load(ask("outage", scenario=scenario, **row["outage"])["scenario"])
            assert simulate(played).cost == approx(best[0], rel=1e-5, abs=1e-2)


def test_playing_a_days_row_says_what_it_leaves_out(ask):
    day = builders.scenario(demand=300, day={"profile": [0.8, 1]}, steps=500)
    notice = ask("outage", scenario=day, unit="G1")["notice"]
    assert "without the other periods or the set number of steps" in notice
    assert ask("outage", scenario=builders.scenario(demand=300), unit="G1")["notice"] == ""
