"""Defaults on large, sparse networks whose links take turns."""

import numpy as np
import pytest

import dermviz
from tests import builders, oracles

PARENTS = {
    "tree": lambda rng, unit: int(rng.integers(unit)),
    "path": lambda rng, unit: unit - 1,
    "star": lambda rng, unit: 0,
}


def sparse(seed, shape, size, kind, switching, **first_unit):
    rng = np.random.default_rng(seed)
    units = [
        {"id": f"G{n}", "beta": rng.uniform(10, 60), "min": 0, "max": rng.uniform(50, 300)}
        | {"gamma": builders.pick(rng, 0, rng.uniform(0.01, 0.1)) * (not first_unit)}
        for n in range(size)
    ]
    units[0] |= first_unit
    links = builders.links([(PARENTS[shape](rng, n), n) for n in range(1, size)])
    demand = rng.uniform(0.2, 0.8) * sum(unit["max"] for unit in units)
    data = {"demand": demand, "units": units, "links": links, "switching": switching}
    return dermviz.Scenario.from_data(data | {"limits": {"kind": kind}})


@pytest.mark.parametrize("kind", ["hard", "exact", "penalty", "softplus"])
@pytest.mark.parametrize("shape", PARENTS)
@pytest.mark.parametrize(("size", "switching"), [(20, 8), (45, 4), (100, 2)])
def test_trees_paths_and_stars_converge(size, switching, shape, kind):
    scenario = sparse(size, shape, size, kind, switching)
    run = dermviz.simulate(scenario)
    assert run.status == "converged"
    if not scenario.limits.soft:
        assert run.cost == pytest.approx(oracles.solve(scenario.units, scenario.demand).cost)


@pytest.mark.parametrize("seed", range(2))
def test_a_stiff_hub_does_not_keep_its_neighbours_swinging(seed):
    run = dermviz.simulate(sparse(seed, "star", 30, "exact", 8, gamma=1.0, max=10))
    assert run.status == "converged"
