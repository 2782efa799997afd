"""A step through `dermviz.simulate`, set-up included, against NumPy and tvopt on one problem."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import dermviz
from benchmarks.timing import best_seconds, met, print_table
from dermviz.warm_up import warm_up

Floats = NDArray[np.float64]

TARGETS = {10: 40, 100: 10, 1_000: 3, 10_000: 1.5}
STEP_COUNTS = (2_000, 20_000)
ROUNDS = 3
EPSILON, STEP_RATE, LOW, HIGH, START = 0.2, 0.02, 20.0, 80.0, 70.0
DENSE_UP_TO = 100
MAX_DELAY = 5


def coefficients(size: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(0)
    return rng.uniform(0.03, 0.04, size), rng.uniform(2, 4, size)


def two_hop_pairs(size: int) -> list[tuple[int, int]]:
    return [(i, (i + hop) % size) for i in range(size) for hop in (1, 2)]


def two_hop_ring(size: int, **settings: Any) -> dermviz.Scenario:
    units = [
        {"id": i, "gamma": gamma, "beta": beta, "min": LOW, "max": HIGH, "start": START}
        for i, (gamma, beta) in enumerate(np.transpose(coefficients(size)).tolist())
    ]
    data = {
        "demand": START * size,
        "units": units,
        "links": [{"source": i, "target": j} for i, j in two_hop_pairs(size)],
        "limits": {"kind": "penalty", "epsilon": EPSILON},
        "step_rate": STEP_RATE,
    }
    return dermviz.Scenario.from_data(data | settings)


def laplacian(size: int) -> sparse.csr_array:
    sources, targets = np.transpose(two_hop_pairs(size))
    one_way = sparse.coo_array((np.ones(sources.size), (sources, targets)), shape=(size, size))
    adjacency = one_way + one_way.T
    return sparse.csr_array(sparse.diags_array(adjacency.sum(axis=1)) - adjacency)


def numpy_loop(size: int) -> Callable[[int], Floats]:
    """The bare update. Its set-up is not timed, and it records and checks nothing."""
    gamma, beta = coefficients(size)
    slope, matrix = 2 * gamma, STEP_RATE * laplacian(size)
    matrix = matrix.toarray() if size <= DENSE_UP_TO else matrix

    def run(steps: int) -> Floats:
        power = np.full(size, START)
        for _ in range(steps):
            outside = np.maximum(power - HIGH, 0) - np.maximum(LOW - power, 0)
            power = power - matrix @ (slope * power + beta + 2 * EPSILON * outside)
        return power

    return run


def tvopt_loop(size: int) -> Callable[[int], Floats]:
    """tvopt has no solver with a balance constraint, so this is the update on its own parts."""
    from tvopt import costs, networks

    gamma, beta = coefficients(size)
    cost = costs.SeparableCost(list(map(costs.Quadratic_1D, 2 * gamma, beta)))
    matrix = laplacian(size).toarray()
    network = networks.Network((matrix < 0).astype(float), STEP_RATE * matrix)

    def run(steps: int) -> Floats:
        power = np.full(size, START)
        for _ in range(steps):
            outside = power - np.clip(power, LOW, HIGH)
            power = power - network.consensus(cost.gradient(power) + 2 * EPSILON * outside)
        return power

    return run


def engine_step(size: int, steps: int, **settings: Any) -> float:
    scenario = two_hop_ring(size, steps=steps, **settings)
    assert dermviz.simulate(scenario).steps == steps
    return best_seconds(partial(dermviz.simulate, scenario), _repeats(size, steps)) / steps


def rival_step(loop: Callable[[int], Floats], size: int, steps: int) -> float:
    ours = dermviz.simulate(two_hop_ring(size, steps=steps)).power.values()
    np.testing.assert_allclose(loop(steps), list(ours), rtol=1e-9)
    return best_seconds(partial(loop, steps), _repeats(size, steps)) / steps


def _repeats(size: int, steps: int) -> int:
    return max(2, min(15, 20_000_000 // (size * steps)))


def _against_numpy() -> Iterator[tuple[object, ...]]:
    for size, target in TARGETS.items():
        loop = numpy_loop(size)
        # Taken in turns, so that a busy spell of the machine slows both sides.
        rounds = [
            [rival_step(loop, size, STEP_COUNTS[0]), *(engine_step(size, n) for n in STEP_COUNTS)]
            for _ in range(ROUNDS)
        ]
        plain, *by_length = np.min(rounds, axis=0)
        for steps, ours in zip(STEP_COUNTS, by_length, strict=True):
            cells = f"{ours * 1e6:.3g}", f"{plain * 1e6:.3g}", f"{plain / ours:.1f}×"
            yield f"{size:,}", f"{steps:,}", *cells, f"{target}× {met(plain / ours >= target)}"


def _with_options() -> Iterator[tuple[object, ...]]:
    for size in TARGETS:
        steps = STEP_COUNTS[size < max(TARGETS)]
        options: tuple[dict[str, Any], ...] = (
            {},
            {"delay": {"kind": "varying", "max": MAX_DELAY}},
            {"limits": {"kind": "exact", "epsilon": EPSILON}},
        )
        base, *others = (engine_step(size, steps, **settings) for settings in options)
        cells = [f"{each * 1e6:.3g} ({each / base:.1f}×)" for each in others]
        yield f"{size:,}", f"{steps:,}", f"{base * 1e6:.3g}", *cells


def _hard_against_exact() -> Iterator[tuple[object, ...]]:
    for size in TARGETS:
        steps, ratios = STEP_COUNTS[size < max(TARGETS)], []
        for settings in ({}, {"momentum": 0.5}, {"delay": {"max": MAX_DELAY}}):
            limits = [{"kind": kind, "epsilon": EPSILON} for kind in ("exact", "hard")]
            rounds = [
                [engine_step(size, steps, limits=each, **settings) for each in limits]
                for _ in range(ROUNDS)
            ]
            exact, hard = np.min(rounds, axis=0)
            ratios.append(hard / exact)
        yield f"{size:,}", *(f"{each:.2f}×" for each in ratios), f"2× {met(max(ratios) <= 2)}"


def _against_tvopt() -> Iterator[tuple[object, ...]]:
    for size in list(TARGETS)[:-1]:
        ours, theirs = engine_step(size, STEP_COUNTS[1]), rival_step(tvopt_loop(size), size, 20)
        yield f"{size:,}", f"{ours * 1e6:.3g}", f"{theirs * 1e6:,.0f}", f"{theirs / ours:,.0f}×"


def main() -> None:
    warm_up()
    header = ("units", "steps", "dermviz", "NumPy", "speed-up", "target")
    print_table("µs per step, against a NumPy loop", header, _against_numpy())
    options = ("units", "steps", "penalty", f"varying delay ≤ {MAX_DELAY}", "exact limits")
    print_table("µs per step, with options", options, _with_options())
    kinds = ("units", "plain", "momentum", f"varying delay ≤ {MAX_DELAY}", "target")
    print_table("The cost of a hard step against an exact one", kinds, _hard_against_exact())
    if find_spec("tvopt"):
        rivals = ("units", "dermviz", "tvopt", "speed-up")
        print_table("µs per step, against tvopt", rivals, _against_tvopt())
    else:
        print('\ntvopt is left out; install it with: pip install -e ".[bench]"')


if __name__ == "__main__":
    main()
