import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

from dermviz.engine import prepare
from dermviz.engine.problem import spectrum
from dermviz.studies import tracking_admm
from tests import builders


def mixing_matrix(problem):
    network, size = tracking_admm.mixing_network(problem), problem.size
    return np.eye(size) - spectrum.laplacian(network, size).toarray()


def cost(unit, supply):
    power = unit.sign * supply
    if not unit.curve:
        return unit.gamma * power**2 + unit.beta * power
    return max(
        y + slope * (power - x) for (x, y), slope in zip(unit.curve, unit.slopes, strict=False)
    )


def local_best(unit, dual, centre, penalty):
    return minimize_scalar(
        lambda y: cost(unit, y) + dual * y + penalty / 2 * (y - centre) ** 2,
        bounds=np.clip(unit.supply_range, -1e4, 1e4),
        options={"xatol": 1e-9},
    ).x


@pytest.mark.parametrize("seed", range(5))
def test_the_weights_meet_the_methods_assumptions(seed):
    weights = mixing_matrix(prepare(builders.random_scenario(seed)).setups[0].problem)
    assert weights == approx(weights.T) and weights.sum(axis=1) == approx(1)
    assert weights.min() >= -1e-12
    assert np.linalg.eigvalsh(weights)[0] == approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_steps_agree_with_the_update_solved_numerically(seed):
    scenario, penalty = builders.random_scenario(seed), 0.3
    setup = prepare(scenario).setups[0]
    problem = setup.problem
    weights, state = mixing_matrix(problem), tracking_admm.first_state(setup)
    supply, tracker, dual = (each.copy() for each in state[:3])
    imbalances = []
    for _ in range(6):
        tracker, dual = weights @ tracker, weights @ dual
        each = zip(scenario.units, dual, supply - tracker, strict=True)
        moved = np.array([local_best(*arguments, penalty) for arguments in each])
        tracker, supply = tracker + moved - supply, moved
        dual = dual + penalty * tracker
        imbalances.append(supply.sum() - scenario.demand)
    network = tracking_admm.mixing_network(problem)
    tracking_admm.advance(problem.fleet, network, state, penalty, float(scenario.demand), 6)
    assert state.supply == approx(supply, abs=1e-3)
    assert state.tracker.sum() == approx(imbalances[-1], abs=1e-3)
    assert state.worst_imbalance[0] == approx(np.abs(imbalances).max(), abs=1e-3)
