"""A kind of constraint is one class and one line in the list, as docs/architecture.md says."""

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import dermviz
from dermviz.engine.constraints import KINDS
from dermviz.engine.constraints.kinds import Chains, SharedRows
from tests import builders, oracles


class Pipeline(SharedRows):
    """The first two units burn gas from one pipeline: 2 and 3 GJ for each MWh."""

    noun, unit, advice = "pipeline", "GJ/h", "Lay a wider pipe."
    most = 300.0

    def __init__(self, problem):
        super().__init__(problem)
        self.names, self.keys, self.tolerance = ["Main"], np.array([0]), np.array([0.01])
        self.lower, self.upper = np.array([-np.inf]), np.array([self.most])
        burns = [{"G0": 2.0, "G1": 3.0}.get(id, 0.0) for id in problem.ids]
        self.entries = np.array([burns])[:, problem.owner]

    @staticmethod
    def applies(problem):
        return True

    def values(self, supply):
        return supply @ self.entries.T

    def matrix(self, rows):
        return self.entries[rows]


class Reservoir(Chains):
    """The third unit has water for 100 MWh."""

    noun, unit, advice, sums = "water", "MWh", "Wait for rain", True
    cause = "the water of {}"

    def __init__(self, problem):
        super().__init__(problem, np.array([problem.ids.index("G2")]))
        self.lower, self.upper, self.tolerance = (
            np.array([0.0]),
            np.array([100.0]),
            np.array([0.01]),
        )

    @staticmethod
    def applies(problem):
        return problem.periods > 1


@pytest.fixture(autouse=True)
def listed():
    KINDS.extend([Pipeline, Reservoir])
    yield
    del KINDS[-2:]


def fleet(**settings):
    costs = [(0.02, 10), (0.01, 12), (0.01, 5), (0.05, 40)]
    units = [
        {"id": f"G{n}", "gamma": gamma, "beta": beta, "min": 0, "max": 120}
        for n, (gamma, beta) in enumerate(costs)
    ]
    data = {"demand": 300, "units": units, "links": builders.ring(4), "limits": {"kind": "hard"}}
    return dermviz.Scenario.from_data(data | settings)


def least_cost(scenario, demands):
    x = cp.Variable((4, len(demands)))
    rules = [x >= 0, x <= 120, cp.sum(x, axis=0) == demands, 2 * x[0] + 3 * x[1] <= 300]
    rules += [cp.sum(x[2]) <= 100] * (len(demands) > 1)
    cost = sum(
        u.gamma * cp.sum_squares(z) + u.beta * cp.sum(z)
        for u, z in zip(scenario.units, x, strict=True)
    )
    return cp.Problem(cp.Minimize(cost), rules).solve(cp.CLARABEL)


@pytest.mark.parametrize("settings", [{}, {"limits": {"kind": "exact"}, "delay": {"max": 2}}])
def test_the_run_the_optimum_and_the_verdict_all_keep_it(settings):
    scenario = fleet(**settings)
    run, best = dermviz.simulate(scenario), least_cost(scenario, [300])
    assert best > oracles.solve(scenario.units, 300).cost + 100
    assert run.status == "converged" and "limits of all units and pipelines" in run.explanation
    assert (run.cost, run.optimum.cost) == approx((best, best), rel=1e-6)
    assert "the tolls of the pipelines" in run.bounds.safe_note
    (result,) = run.last.constraints
    assert result.values[0, 0] == approx(300, abs=0.01) and result.worst_excess > 1


def test_two_new_kinds_work_together_in_a_day_and_after_an_event():
    event = {"step": 30, "kind": "demand", "value": 280}
    scenario = fleet(day={"profile": [0.6, 1, 0.8]}, events=[event])
    run = dermviz.simulate(scenario)
    assert run.status == "converged"
    assert run.day.cost == approx(least_cost(scenario, [168, 280, 224]), rel=1e-5)
    assert sum(run.day.power["G2"]) == approx(100, abs=0.01)


def test_a_refusal_speaks_of_it():
    # The other two give 240 MW, G0 120 and G1 the last 40: 360 GJ/h.
    words = r'keeps the pipeline limits.* breaks 1 pipeline: "Main" by 60 GJ/h\. Lay a wider'
    with pytest.raises(dermviz.InputError, match=words):
        dermviz.simulate(fleet(demand=400))
    with pytest.raises(dermviz.InputError, match=r'period 2 .* the water of "G2"\. Wait for rain'):
        dermviz.simulate(fleet(demand=330, day={"profile": [1, 1]}))
