"""Small scenarios for tests, fixed and random."""

from contextlib import suppress
from itertools import combinations, pairwise

import numpy as np

from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.model.typical import random_costs
from tests.oracles import dc_flows, solve

# The generator types and the limit term with which the paper's figures are reproduced.
GAMMAS, BETAS = (0.04, 0.03, 0.035, 0.03, 0.04), (2, 3, 4, 4, 2.5)
PENALTY = {"kind": "penalty", "epsilon": 0.2, "sigma": 2}


def links(pairs):
    return [{"source": f"G{i}", "target": f"G{j}"} for i, j in pairs]


def path(size):
    return links(pairwise(range(size)))


def ring(size):
    return links((i, (i + 1) % size) for i in range(size))


def complete(size):
    return links(combinations(range(size), 2))


def generators(size, **fields):
    """G0, G1, ... of five types in turn; the cheapest ones reach their max at 70 MW a head."""
    common = {"min": 20, "max": 80, "start": 70} | fields
    return [
        {"id": f"G{i}", "gamma": GAMMAS[i % 5], "beta": BETAS[i % 5]} | common for i in range(size)
    ]


def scenario(size=6, **settings):
    """A ring of generators that share 70 MW a head, unless `settings` say otherwise."""
    data = {"demand": 70 * size, "units": generators(size), "links": ring(size)}
    return Scenario.from_data(data | settings)


def random_unit(rng, id, curves=True):
    """A generator or battery: quadratic, flat, tied, fixed, unlimited or on a curve."""
    low = float(rng.choice([0, 0, 10, 25, -20]))
    high = low + float(rng.choice([0, 20, 50, 80, 120, 300]))
    battery = rng.random() < 0.2
    sign = -1 if battery else 1
    unit = {"id": id, "role": "battery" if battery else "generator", "min": low, "max": high}
    kind = rng.choice(["quadratic", "quadratic", "flat", "curve" if curves else "flat"])
    if kind == "curve":
        powers = low + np.cumsum(rng.integers(5, 40, rng.integers(2, 6))) - 15.0
        slopes = np.sort(sign * rng.integers(-5, 40, powers.size - 1))
        costs = np.cumsum([100, *(slopes * np.diff(powers))])
        return unit | {"curve": np.column_stack([powers, costs]).tolist()}
    unit |= {"beta": sign * float(rng.choice([-5, 0, 10, 10, 20, 20, rng.uniform(0, 40)]))}
    if kind == "quadratic":
        unit |= {"gamma": rng.uniform(0.005, 0.1), "alpha": rng.uniform(0, 100)}
        unit |= {limit: None for limit in ("min", "max") if rng.random() < 0.15}
    return unit


def random_scenario(seed, size=None, curves=True, **settings):
    """A random fleet on a random connected network, with a demand that it can meet."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.integers(2, 10))
    units = [random_unit(rng, f"G{i}", curves) for i in range(size)]
    demand = 0.0
    for unit in units:
        low = -30 if unit["min"] is None else unit["min"]
        power = rng.uniform(low, low + 200 if unit["max"] is None else unit["max"])
        demand += -power if unit["role"] == "battery" else power
    pairs = {(int(rng.integers(i)), i) for i in range(1, size)}
    pairs |= {pair for pair in combinations(range(size), 2) if rng.random() < 1.5 / size}
    weighted = [link | {"weight": rng.uniform(0.5, 1.5)} for link in links(sorted(pairs))]
    data = {"demand": demand, "units": units, "links": weighted, "seed": seed}
    return Scenario.from_data(data | settings)


MAPS = (
    {"kind": "linear"},
    {"kind": "saturation", "level": 3},
    {"kind": "sign", "mu1": 0.6, "mu2": 1.2},
    {"kind": "log_quantizer", "resolution": 0.1},
    {"kind": "uniform_quantizer", "resolution": 0.25},
)


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def random_network_faults(rng):
    """Delay, loss and switching, each on about half of the time."""
    kind = pick(rng, "varying", "fixed", "constant")
    return {
        "delay": {"kind": kind, "max": pick(rng, 0, 0, 1, 3, 8)},
        "loss": pick(rng, 0, 0, 0.2, 0.6),
        "switching": pick(rng, 1, 1, 2, 5),
    }


def random_options(rng):
    """Any mix of the algorithm's options."""
    limits = {"kind": "exact"}, PENALTY, {"kind": "penalty", "sigma": 3}, {"kind": "softplus"}
    return random_network_faults(rng) | {
        "limits": pick(rng, *limits),
        "node_map": pick(rng, *MAPS),
        "link_map": pick(rng, *MAPS),
        "momentum": pick(rng, 0, 0, 0.5, 0.9),
    }


def random_events(rng, base, count, apart):
    """`base` with up to `count` events of any kind, at most `apart` steps from one another."""
    step = 0
    for _ in range(count):
        step += int(rng.integers(apart + 1))
        unit, link = pick(rng, *base.units), pick(rng, *base.links)
        ends = {"source": link.source, "target": link.target}
        either = pick(
            rng,
            [{"kind": kind, "unit": unit.id} for kind in ("return", "trip")],
            [{"kind": kind} | ends for kind in ("restore", "cut")],
            [{"kind": "demand", "value": base.demand + rng.uniform(-40, 40)}],
            [{"kind": "change", "unit": unit.id, "beta": rng.uniform(-20, 20)}],
            [{"kind": "change", "unit": unit.id, "max": rng.uniform(10, 150)}],
        )
        for event in either:
            with suppress(InputError):
                base = base.replace(events=[*base.events, event | {"step": step}])
                break
    return base


def random_grid(seed, squeeze=0.8, **settings):
    """A random fleet on a meshed grid whose limits can be met, but as a rule not by the cheapest
    dispatch. It has parallel lines, a phase shifter and lines without a limit."""
    rng = np.random.default_rng([7, seed])
    base, size = random_scenario(seed), int(rng.integers(3, 10))
    pairs = [(int(rng.integers(i)), i) for i in range(1, size)]
    pairs += [tuple(rng.choice(size, 2, replace=False)) for _ in range(rng.integers(1, size))]
    lines = [
        {"id": f"L{n}", "source": f"B{i}", "target": f"B{j}", "reactance": rng.uniform(0.02, 0.4)}
        for n, (i, j) in enumerate(pairs)
    ]
    lines[-1]["shift"] = pick(rng, 0, 2, -3)
    buses = [{"id": f"B{n}", "load": pick(rng, 0, 1, 2, 5) + (n == 0)} for n in range(size)]
    units = [u.model_copy(update={"bus": f"B{rng.integers(size)}"}) for u in base.units]
    given = base.replace(units=units, grid={"buses": buses, "lines": lines})
    cheapest, other = (
        np.abs(dc_flows(given, solve(fleet, given.demand).power))
        for fleet in (units, random_costs(units, seed))
    )
    for line, needed, wanted in zip(lines, other, cheapest, strict=True):
        line["limit"] = pick(rng, None, *[max(1.05 * needed + 1, squeeze * wanted)] * 4)
    grid = {"enforce": True, "buses": buses, "lines": lines}
    return given.replace(**{"grid": grid, "limits": {"kind": "hard"}} | settings)


def random_day(seed, on_grid=False, **settings):
    """A random fleet with sun, stores and ramps, for a day that a dear reserve helps to meet."""
    rng = np.random.default_rng([11, seed])
    base = random_grid(seed) if on_grid else random_scenario(seed)
    periods, hours = pick(rng, 2, 3, 6, 12, 24), pick(rng, 0.25, 1, 1, 4)
    units, wired = [dict(unit) for unit in base.units], list(base.links)
    for unit in units:
        unit["ramp"] = pick(rng, None, None, rng.uniform(2, 30) / hours)
    sun = np.clip(rng.uniform(-0.5, 1.2, periods), 0, 1).tolist()
    new = [{"id": "Sun", "min": pick(rng, 0, 5), "max": 60, "available": sun}]
    new.append({"id": "Reserve", "gamma": 0.2, "beta": 20, "min": -300, "max": 300})
    for number in range(rng.integers(1, 3)):
        capacity = rng.uniform(10, 120) * hours
        store = {"id": f"S{number}", "role": "battery", "min": -25, "max": pick(rng, 15, 25)}
        store |= {"capacity": capacity, "stored": pick(rng, None, 0, capacity, capacity / 3)}
        store |= {"efficiency": pick(rng, 1, 0.95, 0.8), "ramp": pick(rng, None, None, 10 / hours)}
        costs = {}, {"gamma": 0.02, "alpha": 3}, {"curve": [[-25, 30], [0, 5], [25, 20]]}
        new.append(store | pick(rng, *costs))
    for unit in new:
        others = rng.choice([each["id"] for each in units], 2, replace=False)
        wired += [{"source": unit["id"], "target": str(other)} for other in others]
        units.append(unit | ({"bus": pick(rng, *base.grid.buses).id} if on_grid else {}))
    day = {"hours": hours, "profile": rng.uniform(0.7, 1.05, periods).tolist()}
    return base.replace(
        **{"units": units, "links": wired, "day": day, "limits": {"kind": "hard"}} | settings
    )
