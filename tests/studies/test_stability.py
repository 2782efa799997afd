import math

import numpy as np
import pytest
from pytest import approx

from dermviz import InputError, bounds, simulate
from dermviz.model.caps import PAGE
from dermviz.presets import load_preset
from dermviz.studies.stability import cells, grid
from tests import builders, oracles


def at(scenario, rate, delay):
    return scenario.replace(step_rate=rate, delay={"kind": scenario.delay.kind, "max": delay})


@pytest.mark.parametrize("network", [builders.ring, builders.complete])
def test_with_constant_delay_the_edge_follows_the_exact_limit(network):
    units = builders.generators(6, min=None, max=None)
    scenario = builders.scenario(units=units, links=network(6), delay={"kind": "constant"})
    root = np.sqrt([2 * unit.gamma for unit in scenario.units])
    mu = np.linalg.eigvalsh(root[:, None] * oracles.laplacian(scenario) * root)[-1]
    axes = grid(scenario)
    found = cells(scenario, axes)
    assert len(found) == 400
    for delay in axes.delays:
        limit = 2 * math.sin(math.pi / (4 * delay + 2)) / mu
        assert axes.rates[0] < limit < axes.rates[-1]
        for cell in (cell for cell in found if cell.delay == delay):
            share = cell.step_rate / limit
            # Right at the edge, a swing grows or dies too slowly for a verdict.
            if share > 1.05:
                assert cell.status == "diverged", cell
            elif share > 1:
                assert cell.status != "converged", cell
            elif 0.6 < share < 0.9:
                assert cell.status == "converged", cell
            else:
                assert cell.status in ("converged", "unfinished"), cell


@pytest.mark.parametrize(
    "scenario",
    [
        load_preset("paper-delay"),
        load_preset("starter").replace(events=[{"step": 300, "kind": "trip", "unit": "Gas"}]),
        builders.scenario(steps=600),
        builders.scenario(link_map={"kind": "uniform_quantizer", "resolution": 1}),
        builders.scenario(node_map={"kind": "sign"}, delay={"kind": "fixed", "max": 2}),
    ],
)
def test_loading_a_cell_gives_its_verdict(scenario):
    found = cells(scenario, grid(scenario, rates=7, delays=3))
    decided = [cell for cell in found if cell.status != "unfinished"]
    assert len({cell.status for cell in decided}) >= 2
    for cell in decided:
        run = simulate(at(scenario, cell.step_rate, cell.delay))
        steps = run.steps_to_settle if run.status == "converged" else run.steps
        assert (cell.status, cell.steps) == (run.status, steps)


def test_the_lines_are_the_bounds_at_each_delay():
    scenario = load_preset("paper-batteries")
    axes = grid(scenario)
    each = [bounds(at(scenario, 1, delay)) for delay in axes.delays]
    assert axes.paper == approx([found.paper for found in each])
    assert axes.safe == approx([found.safe for found in each])


def test_the_safe_line_holds_before_an_event_too():
    scenario = builders.scenario(links=builders.complete(6))
    tripped = scenario.replace(events=[{"step": 50, "kind": "trip", "unit": "G0"}], demand=350)
    before, after = bounds(tripped.replace(events=[])), bounds(tripped)
    assert grid(tripped).safe[0] == approx(before.safe, rel=0.05)
    assert grid(tripped).safe[0] < after.safe


def test_the_axes_take_in_the_scenarios_own_settings():
    axes = grid(at(builders.scenario(), 0.0123, 40))
    assert 0.0123 in axes.rates and (axes.delays[0], axes.delays[-1]) == (0, 40)
    assert np.diff(np.log(axes.rates)) == approx(math.log(axes.rates[1] / axes.rates[0]), abs=0.02)


def test_slices_add_up_to_the_whole_map():
    scenario = load_preset("paper-delay")
    axes = grid(scenario, rates=4, delays=2)
    sliced = [cells(scenario, axes, start, seconds=0) for start in range(axes.size + 1)]
    assert sliced == [*([cell] for cell in cells(scenario, axes)), []]


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"size": 1, "links": []}, "converged"),
        ({"links": []}, "stalled"),
        ({"loss": 1}, "stalled"),
        ({"time": "continuous"}, "converged"),
        ({"steps": 0}, "unfinished"),
    ],
)
def test_degenerate_scenarios_have_a_map(settings, status):
    scenario = builders.scenario(**settings)
    assert cells(scenario, grid(scenario, rates=3, delays=1))[0].status == status


def test_no_cell_has_more_steps_than_are_set():
    scenario = builders.scenario(steps=60)
    found = cells(scenario, grid(scenario, rates=7, delays=3))
    assert max(cell.steps for cell in found) == 60


def test_runs_that_a_glance_leaves_unfinished_get_their_verdict():
    scenario = load_preset("ieee118")
    axes = grid(scenario, rates=4, delays=20)
    slowest = axes.size - 4
    assert cells(scenario, axes, slowest, 0, at_a_glance=True)[0].status == "unfinished"
    (cell,) = cells(scenario, axes, slowest, 0)
    run = simulate(at(scenario, cell.step_rate, cell.delay))
    assert (cell.status, cell.steps) == ("converged", run.steps_to_settle)


@pytest.mark.parametrize(
    ("size", "day"), [(100, None), (40, {"profile": [1] * 24})], ids=["plain", "day"]
)
def test_the_longest_delay_stays_within_the_pages_limits(size, day):
    scenario = builders.scenario(size, links=builders.complete(size), day=day)
    longest = grid(scenario, rates=2, delays=500, caps=PAGE).delays[-1]
    at(scenario, 1, longest).check_size(PAGE)
    with pytest.raises(InputError, match="Lower the delay"):
        at(scenario, 1, longest + 1).check_size(PAGE)


@pytest.mark.parametrize(
    ("rates", "delays", "message"), [(1, 5, "at least 2"), (5, 0, "1 delay"), (99, 99, "coarser")]
)
def test_a_map_of_a_bad_size_is_refused(rates, delays, message):
    with pytest.raises(InputError, match=message):
        grid(builders.scenario(), rates=rates, delays=delays, caps=PAGE)
