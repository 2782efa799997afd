"""The two projections along time, against cvxpy."""

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

from dermviz.engine.kernel import projections
from dermviz.engine.kernel.projections import KNOT, beyond_steps, beyond_sums


@pytest.fixture(autouse=True)
def in_plain_python(monkeypatch):
    monkeypatch.setattr(projections, "clip", np.clip)


def nearest(values, rules):
    x = cp.Variable(values.size)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - values)), rules(x))
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11)
    return x.value


@pytest.mark.parametrize("seed", range(12))
def test_each_finds_the_nearest_sequence(seed):
    rng = np.random.default_rng(seed)
    size = (1, 2, 7, 40)[seed % 4]
    values, out = rng.normal(0, rng.choice([0.3, 3, 30]), size), np.empty(size)
    work = np.zeros(2 * size + 2, KNOT)
    lower, upper = np.full(size, -2.0), np.full(size, rng.choice([0.0, 5.0]))
    lower[-1] = 0
    beyond_sums(values, lower, upper, work, out)
    kept = nearest(values, lambda x: [cp.cumsum(x) >= lower, cp.cumsum(x) <= upper])
    assert values - out == approx(kept, abs=1e-4)
    down, up = rng.choice([0.0, 0.5, 4.0, np.inf], (2, size), p=[0.2, 0.4, 0.3, 0.1])
    beyond_steps(values, -down, up, work, out)
    down, up = np.minimum([down[1:], up[1:]], 1e3)
    kept = nearest(values, lambda x: [cp.diff(x) <= up, -cp.diff(x) <= down] if size > 1 else [])
    assert values - out == approx(kept, abs=1e-4)
