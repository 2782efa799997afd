import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz import InputError
from dermviz.studies.outages import ranked, screen, with_outage
from tests import oracles
from tests.builders import random_grid


def splits(scenario, lost):
    _, incidence, *_ = oracles._grid_matrices(scenario, [lost])
    return np.linalg.matrix_rank(incidence) < len(scenario.grid.buses) - 1


@pytest.mark.parametrize("source", [*range(8), "ieee39", "pjm5"])
def test_each_outage_agrees_with_solving_again_without_the_line(source):
    scenario = random_grid(source) if isinstance(source, int) else dermviz.load(source)
    power = dermviz.optimum(scenario).power
    for line, outage in zip(scenario.grid.lines, screen(scenario).lines, strict=True):
        if splits(scenario, line.id):
            assert (outage.id, outage.islands, outage.worst_loading) == (line.id, 2, None)
            continue
        limits = np.array([each.limit or np.inf for each in scenario.grid.lines if each != line])
        flows = np.abs(oracles.dc_flows(scenario, power, [line.id]))
        assert (outage.id, outage.islands) == (line.id, 1)
        assert outage.worst_loading == approx(max(flows / limits), abs=1e-6)
        assert outage.overloaded == np.count_nonzero(flows > limits + 0.01)


@pytest.mark.parametrize("seed", range(8))
def test_unit_outages_respect_the_lines_that_are_enforced(seed):
    scenario = random_grid(seed)
    for lost in screen(scenario).units:
        rest = [unit for unit in scenario.units if unit.id != lost.id]
        best = oracles.solve_on_grid(scenario.model_copy(update={"units": rest}))
        assert lost.feasible == bool(best)
        if best:
            assert lost.cost == approx(best[0], rel=1e-7, abs=1e-4)
        else:
            assert lost.shortfall or lost.overload > 0


def test_the_triangle_by_hand():
    screening = screen(dermviz.load("three-bus"))
    worst = ranked(screening.lines)[0]
    assert (worst.id, worst.worst_loading) == ("East-South", approx(300 / 160))
    assert [(each.id, each.flow) for each in worst.overloads] == [("North-South", approx(300))]
    hydro, gas = screening.units
    assert (hydro.cost, gas.feasible, gas.overload) == (approx(9000), False, approx(40))


def test_slices_add_up_to_the_whole():
    scenario = dermviz.load("ieee118")
    so_far = screen(scenario, seconds=0)
    so_far = so_far.then(screen(scenario, so_far.done))
    assert so_far == screen(scenario) and len(so_far.lines) == 186


def test_a_line_outage_can_be_played_unless_it_splits_the_grid():
    given = dermviz.load("ieee39")
    run = dermviz.simulate(with_outage(given, line="21-22"))
    listed = next(each for each in screen(given).lines if each.id == "21-22")
    assert run.grid.worst_first[0].loading == approx(listed.worst_loading, abs=1e-5)
    with pytest.raises(InputError, match=r"2-30.*splits the grid"):
        with_outage(given, line="2-30")
