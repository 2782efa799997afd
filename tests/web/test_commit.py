import sys

import pytest

import dermviz
from dermviz.web.hosting import memory
from dermviz.web.hosting.estimates import estimate
from dermviz.web.panels import commit as panel
from tests.commit_oracle import day

COAL = {"id": "Coal", "beta": 20, "min": 50, "max": 120}
GAS = {"id": "Gas", "beta": 60, "min": 0, "max": 150}


def test_it_mends_a_day_that_the_run_refuses(ask):
    low = day([COAL, GAS], [0.2, 1])
    assert "let Commit" in ask("run", scenario=low)["error"]
    answer = ask("commit", scenario=low)
    assert (answer["finished"], answer["choices"]) == (True, [{"on": [False, True]}, {}])


def test_a_round_without_a_schedule_goes_on_and_the_last_says_so(ask, monkeypatch):
    monkeypatch.setattr(panel, "COMMIT_ROUND_SECONDS", (1e-9, 1e-9, 1e-9))
    island = dermviz.load("island")
    first = ask("commit", scenario=island)
    assert (first["finished"], first["progress"]) == (False, pytest.approx(1 / 3))
    assert "memory that this server allows" in ask("commit", scenario=island, round=2)["error"]


def test_a_fleet_that_can_be_run_may_be_too_large_to_commit(make_client):
    fleet = day([COAL | {"id": f"G{n}"} for n in range(100)], [1] * 96, demand=8000)
    assert estimate("run", {"scenario": fleet.to_data()}).megabytes < 100
    host = make_client(DERMVIZ_MEMORY_MB="512")
    answer = host.post("/calls/commit", json={"scenario": fleet.to_data()}).json
    assert "Too large for this server" in answer["error"]


def test_an_export_price_counts_as_a_milp_only_where_it_is_above_the_price():
    def seconds(export_price):
        grid = {"id": "Grid", "min": -9, "max": 200, "price": [30, 60] * 12}
        site = day([grid | {"export_price": export_price}], [1] * 24)
        return estimate("run", {"scenario": site.to_data()}).seconds

    assert seconds(45) > 10 * seconds(20)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells a process's memory")
def test_it_gives_its_best_so_far_when_the_memory_is_nearly_full(ask, monkeypatch):
    monkeypatch.setattr(memory, "most_megabytes", lambda: 100)
    answer = ask("commit", scenario=dermviz.load("island"), round=2)
    assert answer["finished"] and "best so far" in answer["summary"]
