"""Tracking-ADMM, the rival method.

A. Falsone, I. Notarnicola, G. Notarstefano and M. Prandini, "Tracking-ADMM for distributed
constraint-coupled optimization", Automatica, 2020 (arXiv:1907.10860).
"""

from typing import NamedTuple

import numpy as np

from dermviz.engine import (
    Fleet,
    Floats,
    Network,
    Problem,
    Setup,
    compiled,
    laplacian,
    largest_eigenvalue,
    prices_at,
)


class State(NamedTuple):
    supply: Floats
    tracker: Floats
    """d: each unit's estimate of the mean imbalance."""
    dual: Floats
    """λ: minus its estimate of the price."""
    mixed_tracker: Floats
    mixed_dual: Floats
    worst_imbalance: Floats


def mixing_network(problem: Problem) -> Network:
    """Metropolis weights, scaled as high as keeps W = I - L positive semidefinite."""
    network, size = problem.network, problem.size
    if not network.weight.size:
        return network
    degree = np.bincount(np.concatenate([network.source, network.target]), minlength=size)
    weight = 1 / (1 + np.maximum(degree[network.source], degree[network.target]))
    largest = largest_eigenvalue(laplacian(network._replace(weight=weight), size))
    return network._replace(weight=weight / largest)


def first_state(setup: Setup) -> State:
    """The paper's method's start: the same shares of the demand, and each unit's own price."""
    fleet = setup.fleet
    supply = np.clip(setup.start, fleet.low, fleet.high)
    dual = -prices_at(fleet, setup.limit_term, supply)
    imbalance = np.array([abs(supply.sum() - setup.problem.demand)])
    return State(
        supply, supply - setup.start, dual, np.empty_like(dual), np.empty_like(dual), imbalance
    )


@compiled
def advance(
    fleet: Fleet, network: Network, state: State, penalty: float, demand: float, steps: int
) -> None:
    """With δ = W d, ℓ = W λ and the penalty c, each step is

    x⁺ = argmin over the limits of h(y) + ℓ y + (c/2) (y - x + δ)²
    d⁺ = δ + x⁺ - x
    λ⁺ = ℓ + c d⁺
    """
    supply, tracker, dual, mixed_tracker, mixed_dual, worst_imbalance = state
    for _ in range(steps):
        for i in range(supply.size):
            mixed_tracker[i], mixed_dual[i] = tracker[i], dual[i]
        for link in range(network.weight.size):
            a, b, weight = network.source[link], network.target[link], network.weight[link]
            moved, agreed = weight * (tracker[b] - tracker[a]), weight * (dual[b] - dual[a])
            mixed_tracker[a] += moved
            mixed_tracker[b] -= moved
            mixed_dual[a] += agreed
            mixed_dual[b] -= agreed
        total = 0.0
        for i in range(supply.size):
            pull = penalty * (supply[i] - mixed_tracker[i]) - mixed_dual[i]
            pull, curvature = pull - fleet.beta[i], 2.0 * fleet.gamma[i] + penalty
            best = pull / curvature
            for segment in range(fleet.first[i], fleet.first[i + 1]):
                best = (pull - fleet.segments[segment]["slope"]) / curvature
                if best <= fleet.segments[segment]["high"]:
                    best = max(best, fleet.segments[segment]["low"])
                    break
            best = min(max(best, fleet.low[i]), fleet.high[i])
            tracker[i] = mixed_tracker[i] + best - supply[i]
            dual[i] = mixed_dual[i] + penalty * tracker[i]
            supply[i] = best
            total += best
        worst_imbalance[0] = max(worst_imbalance[0], abs(total - demand))
