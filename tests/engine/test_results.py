"""The frozen result, its periods, and the paths at which the releases had its parts."""

import dataclasses
import importlib
import pickle

import pytest
from pytest import approx

import dermviz
from dermviz.run import during
from tests import builders

DAY = dermviz.load("microgrid")


def test_a_result_stays_as_it_is_while_its_run_goes_on():
    run = dermviz.Run(dermviz.load("pjm5")).advance(until=20)
    early, before = run.result, pickle.dumps((run.last.power, run.grid, run.steps))
    assert run.advance().steps > early.steps
    assert pickle.dumps((early.last.power, early.grid, early.steps)) == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        early.finished = True
    with pytest.raises(ValueError, match="read-only"):
        run.last.supply[0, 0] = 1


@pytest.mark.parametrize("name", ["starter", "microgrid"])
def test_time_is_an_axis_of_every_run(name):
    run = dermviz.simulate(dermviz.load(name))
    schedule = run.last.schedule
    assert schedule.shape == (len(run.last.steps), run.scenario.periods, len(run.scenario.units))
    assert schedule[-1].mean(axis=0) == approx(list(run.power.values()))
    assert schedule[:, -1] == approx(during(run, run.scenario.periods - 1).last.power)


def test_advancing_one_period_advances_the_day():
    run = dermviz.Run(DAY)
    noon = during(run, 12).advance()
    assert run.status == noon.status == "converged"
    assert noon.power == {
        id: by_period[12] for id, by_period in dermviz.simulate(DAY).day.power.items()
    }


@pytest.mark.parametrize(
    ("name", "period"), [("microgrid", 24), ("microgrid", -1), ("microgrid", 1.5), ("starter", 1)]
)
def test_a_period_that_is_not_there_is_refused(name, period):
    with pytest.raises(dermviz.InputError, match=f"no period {period}"):
        during(dermviz.Run(dermviz.load(name)), period)


def test_records_read_like_their_json():
    run = dermviz.simulate(dermviz.load("duck-curve"))
    data = run.to_data()
    assert "cost" in run.day and "length" not in run.day and run.day.get("length") is None
    assert dict(run.day) == data["day"] and dict(run.grid.lines[0]) == data["grid"]["lines"][0]
    assert list(run.grid) == list(data["grid"])


@pytest.mark.parametrize(
    "scenario",
    [
        dermviz.load("ieee24"),
        dermviz.load("ieee118"),
        dermviz.load("pjm5"),
        DAY,
        builders.scenario(step_rate=0.01, limits={"kind": "penalty"}),
        builders.scenario(step_rate=0.05, time="continuous"),
    ],
)
def test_steps_to_settle_is_right_to_the_step(scenario):
    steps = dermviz.simulate(scenario).steps_to_settle
    assert steps > 200
    assert dermviz.simulate(scenario.replace(steps=steps)).steps_to_settle == steps
    assert dermviz.simulate(scenario.replace(steps=steps - 1)).status != "converged"


@pytest.mark.parametrize(
    "path",
    [
        "engine.bounds.Bounds",
        "engine.bounds.bounds",
        "engine.problem.Optimum",
        "engine.problem.optimum",
        "engine.run.Run",
        "engine.run.simulate",
        "engine.search.tune.Tuning",
        "engine.search.tune.tune",
    ],
)
def test_a_public_name_is_still_at_its_released_path(path):
    module, name = path.rsplit(".", 1)
    assert getattr(importlib.import_module(f"dermviz.{module}"), name) is getattr(dermviz, name)


def test_the_other_released_paths_work_and_unknown_ones_fail():
    from dermviz.engine.day.period_run import during as released
    from dermviz.studies.budget import affordable_steps

    assert released is during and affordable_steps(DAY, dermviz.Run(DAY).plan, 1.0) > 0
    with pytest.raises(ImportError):
        from dermviz.engine.run import nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("dermviz.engine.nothing")
