import base64

import numpy as np
import pytest
from plotly.graph_objects import Figure

from dermviz import load, simulate
from dermviz.figures.run_charts import power_figure, price_figure, residual_figure
from dermviz.figures.series import moves_early
from tests import builders


def values(trace, axis):
    return np.frombuffer(base64.b64decode(trace[axis]["bdata"]), "<f4")


def named(figure, name):
    return next(trace for trace in figure["data"] if trace["name"] == name)


@pytest.mark.parametrize("draw", [power_figure, price_figure, residual_figure])
def test_plotly_accepts_the_figure(draw):
    run = simulate(
        builders.scenario(demand=350, events=[{"step": 30, "kind": "trip", "unit": "G1"}])
    )
    (event,) = Figure(draw(run)).layout.shapes
    assert event.x0 == 30


def test_the_average_is_constant_and_batteries_are_dashed():
    run = simulate(load("paper-batteries"))
    figure = power_figure(run)
    assert values(named(figure, "average"), "y") == pytest.approx(700 / 10)
    assert named(figure, "G1")["line"]["dash"] == "solid" != named(figure, "B1")["line"]["dash"]
    assert values(named(figure, "B3"), "y")[-2] == pytest.approx(run.power["B3"])
    assert values(named(figure, "optimum"), "y") == pytest.approx([*run.optimum.power.values()])


def test_thinning_keeps_an_oscillation_visible():
    # At this rate two equal units swap their powers at every step, for ever.
    units = [{"id": f"G{n}", "gamma": 0.5, "start": start} for n, start in enumerate((40, 100))]
    run = simulate(
        builders.scenario(2, units=units, links=builders.path(2), step_rate=1, steps=10**6)
    )
    line = named(power_figure(run), "G0")
    steps, power = values(line, "x"), values(line, "y")
    assert len(steps) < 2000
    for tenth in range(10):
        shown = power[(steps >= tenth * 10**5) & (steps < (tenth + 1) * 10**5)]
        assert (shown.min(), shown.max()) == (40, 100)


def test_many_units_share_a_few_traces():
    figure = power_figure(simulate(builders.scenario(500, steps=3000)))
    lines = [trace for trace in figure["data"] if "meta" in trace]
    assert sorted(line["name"] for line in lines) == ["best at max", "best in between"]
    assert len({unit for line in lines for unit in line["meta"]["units"]}) == 500
    assert sum(len(values(line, "y")) for line in lines) < 80_000


def test_steps_become_time_where_a_step_has_a_length():
    figure = power_figure(simulate(builders.scenario(steps=150, step_seconds=4)))
    assert figure["layout"]["xaxis"]["title"]["text"] == "time (min)"
    assert values(named(figure, "average"), "x")[-1] == 10


def test_a_logarithmic_axis_keeps_the_start():
    run = simulate(load("starter"))
    assert moves_early(run) and not moves_early(simulate(load("paper-batteries")))
    figure = power_figure(run, log_steps=True)
    line, axis = named(figure, "Gas"), figure["layout"]["xaxis"]
    first = values(line, "x")[0]
    assert values(line, "y")[0] == 110
    assert np.log10(first) == pytest.approx(axis["range"][0])
    assert axis["labelalias"] == {str(first): "0"}


def test_a_limit_that_is_passed_is_drawn_on_the_users_side_of_a_battery():
    battery = {"id": "G1", "role": "battery", "gamma": 0.01, "beta": -30, "min": -5, "max": 8}
    units = [builders.generators(1, start=50, max=500)[0], battery]
    run = simulate(builders.scenario(demand=50, units=units, links=builders.path(2)))
    passed = named(power_figure(run), "limit passed")
    assert (list(values(passed, "y")[:2]), passed["text"][0]) == ([8, 8], "G1: max")
    hard = power_figure(simulate(run.scenario.replace(limits={"kind": "hard"})))
    assert "limit passed" not in [trace["name"] for trace in hard["data"]]
    assert list(values(hard["layout"]["meta"]["limits"], "min")) == [20, -5]
