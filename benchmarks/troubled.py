"""Random scenarios: sound ones at default settings, and the same with something wrong."""

from contextlib import suppress
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from numpy.random import Generator

import dermviz
from dermviz import InputError, Scenario


def _pick(rng: Generator, *choices: Any) -> Any:
    return choices[rng.integers(len(choices))]


def _unit(rng: Generator, name: str, size: float) -> dict[str, Any]:
    low, beta = size * _pick(rng, 0, 0, 0.1, 0.2, 0.4), rng.uniform(5, 80)
    unit = {"id": name, "min": low, "max": size}
    kind = _pick(rng, *["quadratic"] * 8, *["flat"] * 4, "curve", "curve", "fixed", "battery")
    if kind == "curve":
        powers = np.linspace(low, size, rng.integers(3, 6))
        slopes = beta * np.cumprod(rng.uniform(1.01, 1.4, powers.size - 1))
        costs = np.cumsum([beta * low, *(slopes * np.diff(powers))])
        return unit | {"curve": np.column_stack([powers, costs]).tolist()}
    gamma = 0 if kind == "flat" else beta * rng.uniform(0.02, 0.5) / size
    if kind == "battery":
        return unit | {"role": "battery", "min": -size, "gamma": gamma, "beta": -beta}
    return unit | {"gamma": gamma, "beta": beta} | ({"min": size} if kind == "fixed" else {})


def _pairs(rng: Generator, size: int) -> list[tuple[int, int]]:
    tree = {(int(rng.integers(i)), i) for i in range(1, size)}
    chords = {pair for pair in combinations(range(size), 2) if rng.random() < 2 / size}
    path = set(pairwise(range(size)))
    star = {(0, i) for i in range(1, size)}
    everyone = set(combinations(range(size), 2))
    return sorted(_pick(rng, tree, tree | chords, path, path | {(0, size - 1)}, star, everyone))


def sound(seed: int) -> Scenario:
    """Up to 12 units of 2 to 2,000 MW on a connected network, with switching half of the time."""
    rng = np.random.default_rng([0, seed])
    count = int(rng.integers(2, 13))
    units = [_unit(rng, f"G{i}", 2 * 1000 ** rng.random()) for i in range(count)]
    low, high = (sum(unit[limit] for unit in units) for limit in ("min", "max"))
    return Scenario.from_data(
        {
            "demand": low + rng.uniform(0.05, 0.95) * (high - low),
            "units": units,
            "links": [{"source": f"G{i}", "target": f"G{j}"} for i, j in _pairs(rng, count)],
            "limits": {"kind": _pick(rng, "hard", "exact")},
            "switching": _pick(rng, 1, 1, 1, 2, 4, 9),
            "seed": seed,
        }
    )


def troubled(seed: int) -> Scenario:
    """A sound scenario with one to three troubles. Some still converge."""
    rng, scenario = np.random.default_rng([1, seed]), sound(seed)
    for _ in range(rng.integers(1, 4)):
        with suppress(InputError):
            scenario = scenario.replace(**_trouble(rng, scenario))
    return scenario


def _trouble(rng: Generator, scenario: Scenario) -> dict[str, Any]:
    rate, place = dermviz.Run(scenario).step_rate, _pick(rng, "node_map", "link_map")
    unit, step = _pick(rng, *scenario.units), int(rng.integers(50, 3000))
    delay = {"kind": _pick(rng, "varying", "fixed", "constant"), "max": int(rng.integers(1, 9))}
    quantiser = _pick(rng, "uniform_quantizer", "log_quantizer")
    tiny = _unit(rng, unit.id, 10 ** rng.uniform(-3, -1))
    return _pick(
        rng,
        {"step_rate": rate * 10 ** rng.uniform(0.1, 1.5)},
        {"step_rate": rate * rng.uniform(1, 3), "delay": delay},
        {"step_rate": rate * 10 ** rng.uniform(-5, -2)},
        {"steps": int(10 ** rng.uniform(1.5, 4.5))},
        {"delay": delay, "loss": _pick(rng, 0, 0.3, 0.8, 1)},
        {"momentum": _pick(rng, 0.5, 0.9, 0.99), "step_rate": _pick(rng, "auto", rate)},
        {"links": [link for link in scenario.links if rng.random() < 0.5]},
        {"events": [{"step": step, "kind": "trip", "unit": unit.id}]},
        {place: {"kind": quantiser, "resolution": 10 ** rng.uniform(-2, 0.5)}},
        {place: {"kind": "saturation", "level": 10 ** rng.uniform(-1, 1.7)}},
        {place: {"kind": "sign", "mu1": rng.uniform(0.3, 0.9)}, "step_rate": rate / 3},
        {"limits": {"kind": _pick(rng, "penalty", "softplus"), "epsilon": _pick(rng, None, 1.0)}},
        {"units": [tiny if each is unit else each for each in scenario.units]},
    )
