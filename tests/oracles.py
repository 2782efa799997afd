"""Answers obtained without the engine: a convex solver, and the update written out plainly."""

import math
from itertools import pairwise
from typing import NamedTuple

import cvxpy as cp
import numpy as np


class Solution(NamedTuple):
    cost: float
    """Without limit terms."""
    price: float
    power: dict[str, float]


def solve(units, demand, limits=None):
    """cvxpy's optimum for `Unit`s: under hard limits, or under a penalty or softplus `Limits`.

    None if the demand cannot be met.
    """
    units = list(units)
    power = cp.Variable(len(units))
    cost = sum(_cost(unit, power[i]) for i, unit in enumerate(units))
    outside = [power[i] - u.max for i, u in enumerate(units) if u.max is not None]
    outside += [u.min - power[i] for i, u in enumerate(units) if u.min is not None]
    balance = signs(units) @ power == demand
    if limits is None or not limits.soft:
        problem = cp.Problem(cp.Minimize(cost), [balance, *(each <= 0 for each in outside)])
    else:
        terms = sum(_limit_term(limits, each) for each in outside)
        problem = cp.Problem(cp.Minimize(cost + terms), [balance])
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-9, tol_gap_rel=1e-10, tol_feas=1e-10)
    if problem.status == cp.INFEASIBLE:
        return None
    assert problem.status == cp.OPTIMAL, problem.status
    by_id = {unit.id: float(z) for unit, z in zip(units, power.value, strict=True)}
    return Solution(float(cost.value), -float(balance.dual_value), by_id)


def _cost(unit, z):
    if not unit.curve:
        linear = unit.beta * z + unit.alpha
        return unit.gamma * cp.square(z) + linear if unit.gamma else linear
    lines = [y0 + (y1 - y0) / (x1 - x0) * (z - x0) for (x0, y0), (x1, y1) in pairwise(unit.curve)]
    return cp.max(cp.hstack(lines))


def _limit_term(limits, outside):
    if limits.kind == "penalty":
        return limits.epsilon * cp.power(cp.pos(outside), int(limits.sigma))
    return limits.epsilon / limits.sigma * cp.logistic(limits.sigma * outside)


def signs(units):
    return np.array([1.0 if unit.role == "generator" else -1.0 for unit in units])


def laplacian(scenario):
    place = {unit.id: index for index, unit in enumerate(scenario.units)}
    matrix = np.zeros((len(place), len(place)))
    for link in scenario.links:
        ends = np.ix_(*[[place[link.source], place[link.target]]] * 2)
        matrix[ends] += link.weight * np.array([[1, -1], [-1, 1]])
    return matrix


def mapped(g, x):
    """g(x) for a map of `dermviz.model.maps`."""
    if g.kind == "linear" or x == 0:
        return x
    if g.kind == "saturation":
        return max(-g.level, min(g.level, x))
    if g.kind == "sign":
        return math.copysign(abs(x) ** g.mu1 + abs(x) ** g.mu2, x)
    if g.kind == "log_quantizer":
        return math.copysign(math.exp(g.resolution * round(math.log(abs(x)) / g.resolution)), x)
    return g.resolution * round(x / g.resolution)


def reference_powers(scenario, multiplier_rate=0.0, delay_of=None):
    """Every step's powers z, for polynomial costs with given starts, ε, σ and step rate.

    `delay_of(link number, step)` gives a flow's delay, or None if it is lost; the default is τ.
    """
    units, limits = scenario.units, scenario.limits
    place = {unit.id: index for index, unit in enumerate(units)}
    a = signs(units)
    gamma, beta, z = (np.array([getattr(u, key) for u in units]) for key in _FIELDS)
    low = np.array([-np.inf if unit.min is None else unit.min for unit in units])
    high = np.array([np.inf if unit.max is None else unit.max for unit in units])
    multiplier, history = np.zeros(len(units)), [z, z]
    landing = np.zeros((scenario.steps + scenario.delay.max, len(units)))
    for step in range(scenario.steps):
        term = _limit_slope(limits, z, multiplier, low, high)
        told = [mapped(scenario.link_map, p) for p in a * (2 * gamma * z + beta + term)]
        for number, link in enumerate(scenario.links):
            delay = delay_of(number, step) if delay_of else scenario.delay.max
            if delay is not None and step % scenario.switching == number % scenario.switching:
                i, j = place[link.source], place[link.target]
                gap = mapped(scenario.node_map, told[j] - told[i])
                landing[step + delay, i] += a[i] * scenario.step_rate * link.weight * gap
                landing[step + delay, j] -= a[j] * scenario.step_rate * link.weight * gap
        z = z + landing[step] + scenario.momentum * (z - history[-2])
        multiplier += multiplier_rate * (term - multiplier)
        history.append(z)
    return np.array(history[1:])


_FIELDS = ("gamma", "beta", "start")


def _limit_slope(limits, z, multiplier, low, high):
    epsilon, sigma = limits.epsilon, limits.sigma
    if limits.kind == "exact":
        shifted = z + multiplier / (2 * epsilon)
        return 2 * epsilon * (shifted - np.clip(shifted, low, high))
    if limits.kind == "softplus":
        return epsilon / 2 * (np.tanh(sigma * (z - high) / 2) - np.tanh(sigma * (low - z) / 2))
    over, under = np.maximum(z - high, 0), np.maximum(low - z, 0)
    return epsilon * sigma * (over ** (sigma - 1) - under ** (sigma - 1))


def reference_hard(scenario, is_up, most_pressure):
    """Every step's powers and prices under hard limits, for given starts, ε and step rate.

    The delay is constant, no unit is fixed or tiny, and only generators have curves.
    """
    units, tau, momentum = scenario.units, scenario.delay.max, scenario.momentum
    place = {unit.id: index for index, unit in enumerate(units)}
    ends = [(place[link.source], place[link.target]) for link in scenario.links]
    a, c, size = signs(units), 2 * scenario.limits.epsilon, len(units)
    gamma, beta, z = (np.array([getattr(u, key) for u in units]) for key in _FIELDS)
    low, high = np.transpose([unit.supply_range for unit in units])
    share_up = (1 - scenario.loss) / scenario.switching
    kappa = min(0.3, (1 - momentum) * min(0.5, share_up)) / (2 * tau + 1)
    rho = min(0.05 / scenario.switching, (1 - momentum) * share_up / 4) / (2 * tau + 1)
    degree = np.diag(laplacian(scenario))
    x, last, exchanges, powers, prices = a * z, np.zeros(len(ends)), [], [], []
    pressure, smoothing = np.zeros((2, size))
    for step in range(scenario.steps + 1):
        slope = 2 * gamma * x + a * beta
        for i, unit in enumerate(units):
            if unit.curve:
                slope[i] = _smoothed_slope(unit, x[i] + smoothing[i] / c, c)
        powers.append(a * x)
        prices.append(slope + pressure)
        if step == scenario.steps:
            break
        told = [mapped(scenario.link_map, price) for price in prices[-1]]
        room = np.array([high - x, x - low])
        for exchange in exchanges:
            room -= np.nan_to_num(exchange["offers"], posinf=0)
        for number, (i, j) in enumerate(ends):
            if is_up(number, step):
                weight, offers = scenario.links[number].weight, np.zeros((2, size))
                offers[:, [i, j]] = room[:, [i, j]] * weight / degree[[i, j]] / (1 + tau / 2)
                (up, down), gap = offers, mapped(scenario.node_map, told[j] - told[i])
                wanted = last[number] = scenario.step_rate * weight * gap + momentum * last[number]
                flow = np.clip(wanted, -min(down[i], up[j]), min(up[i], down[j]))
                moves = np.outer([flow, wanted], np.eye(size)[i] - np.eye(size)[j])
                exchanges.append({"lands": step + tau, "offers": offers, "moves": moves})
        landing = [each["moves"] for each in exchanges if each["lands"] == step]
        exchanges = [each for each in exchanges if each["lands"] > step]
        moved, asked = sum(landing, np.zeros((2, size)))
        t = pressure / c + asked
        pressure = c * (t - np.clip(t, -kappa * (x - low), kappa * (high - x)))
        pressure = np.clip(pressure, -most_pressure, most_pressure)
        smoothing += rho * (slope - smoothing)
        x = x + moved
    return np.array(powers), np.array(prices)


def _smoothed_slope(unit, t, c):
    """c · (t - y) for the y that minimises curve(y) + c/2 · (y - t)², found by trying them all."""
    lines = [(x0, y0, (y1 - y0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairwise(unit.curve)]

    def total(y):
        return max(y0 + slope * (y - x0) for x0, y0, slope in lines) + c / 2 * (y - t) ** 2

    tried = [x for x, _ in unit.curve] + [t - slope / c for *_, slope in lines]
    return c * (t - min(tried, key=total))


def to_a_thousandth(run):
    """The step from which the residual stays below a thousandth of its start."""
    residual = run.last.residual
    return run.last.steps[np.flatnonzero(residual > 1e-3 * residual[0])[-1] + 1]


def _grid_matrices(scenario, without=()):
    """The incidence of lines and of units, the loads, and each line's MW per radian and shift."""
    grid = scenario.grid
    lines = [line for line in grid.lines if line.id not in without]
    buses = np.array([bus.id for bus in grid.buses])
    incidence = np.array([1.0 * (buses == each.source) - (buses == each.target) for each in lines])
    shares = np.array([bus.load for bus in grid.buses]) / sum(bus.load for bus in grid.buses)
    placed = np.array([1.0 * (buses == u.bus) if u.bus else shares for u in scenario.units]).T
    stiff, shift = np.transpose([(100 / each.reactance, np.radians(each.shift)) for each in lines])
    return lines, incidence, placed * signs(scenario.units), shares * scenario.demand, stiff, shift


def dc_flows(scenario, power, without=()):
    """The flows on the other lines, by least squares on the angles. `power` is by unit id."""
    _, incidence, placed, loads, stiff, shift = _grid_matrices(scenario, without)
    injection = placed @ [power[unit.id] for unit in scenario.units] - loads
    matrix = incidence.T @ (stiff[:, None] * incidence)
    angles = np.linalg.lstsq(matrix, injection + incidence.T @ (stiff * shift))[0]
    return stiff * (incidence @ angles - shift)


def solve_on_grid(scenario, without=()):
    """cvxpy's DC optimum in terms of angles: its cost and the prices by bus, or None."""
    lines, incidence, placed, loads, stiff, shift = _grid_matrices(scenario, without)
    units = scenario.units
    power, angles = cp.Variable(len(units)), cp.Variable(loads.size)
    flows = cp.multiply(stiff, incidence @ angles - shift)
    rules = [placed @ power - incidence.T @ flows == loads, angles[0] == 0]
    rules += [cp.abs(flows[n]) <= line.limit for n, line in enumerate(lines) if line.limit]
    rules += [power[i] <= u.max for i, u in enumerate(units) if u.max is not None]
    rules += [power[i] >= u.min for i, u in enumerate(units) if u.min is not None]
    problem = cp.Problem(cp.Minimize(sum(_cost(u, power[i]) for i, u in enumerate(units))), rules)
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-9, tol_gap_rel=1e-10, tol_feas=1e-10)
    if problem.status == cp.INFEASIBLE:
        return None
    assert problem.status == cp.OPTIMAL, problem.status
    return float(problem.value), -rules[0].dual_value


class DaySolution(NamedTuple):
    cost: float
    prices: list[float]
    power: dict[str, list[float]]


def limits_in(unit, period):
    """A unit's min and max in a period of a day; None for none."""
    if not unit.available:
        return unit.min, unit.max
    most = unit.max * unit.available[period]
    return (None if unit.min is None else min(unit.min, most)), most


def solve_day(scenario):
    """cvxpy's optimal day, with angles and running sums written out plainly; None if none."""
    hours, profile, units = scenario.day.hours, np.array(scenario.day.profile), scenario.units
    power, cost, rules = cp.Variable((len(units), profile.size)), 0, []
    for z, unit in zip(power, units, strict=True):
        ends = [limits_in(unit, t) for t in range(profile.size)]
        least, most = (None if None in side else np.array(side) for side in zip(*ends, strict=True))
        rules += [z >= least] if least is not None else []
        rules += [z <= most] if most is not None else []
        if unit.ramp is not None and profile.size > 1:
            rules.append(cp.abs(cp.diff(z)) <= unit.ramp * hours)
        if unit.capacity is None:
            cost += _costs(unit, z)
            continue
        u, v = (cp.Variable(profile.size, nonneg=True) for _ in range(2))
        first = unit.capacity / 2 if unit.stored is None else unit.stored
        stored = first + hours * cp.cumsum(unit.efficiency * u - v / unit.efficiency)
        rules += [z == u - v, u <= np.maximum(most, 0), v <= np.maximum(-least, 0)]
        rules += [stored >= 0, stored <= unit.capacity, stored[-1] >= first]
        cost += _costs(unit, u) + _costs(unit, -v) - _costs(unit, cp.Constant(0 * profile)).value
    balance = signs(units) @ power == scenario.demand * profile
    if scenario.enforces_lines:
        lines, incidence, placed, loads, stiff, shift = _grid_matrices(scenario)
        flows = np.diag(stiff) @ (
            incidence @ cp.Variable((loads.size, profile.size)) - shift[:, None]
        )
        served = np.outer(loads / loads.sum(), np.ones(profile.size))
        total = cp.vstack([signs(units) @ power] * loads.size)
        rules.append(placed @ power - incidence.T @ flows == cp.multiply(served, total))
        rules += [cp.abs(flows[n]) <= line.limit for n, line in enumerate(lines) if line.limit]
    problem = cp.Problem(cp.Minimize(cost), [balance, *rules])
    problem.solve(cp.CLARABEL, canon_backend=cp.SCIPY_CANON_BACKEND)
    if problem.status == cp.INFEASIBLE:
        return None
    assert problem.status == cp.OPTIMAL, problem.status
    by_id = dict(zip((unit.id for unit in units), power.value.tolist(), strict=True))
    return DaySolution(hours * problem.value, (-balance.dual_value).tolist(), by_id)


def _costs(unit, powers):
    if not unit.curve:
        linear = cp.sum(unit.beta * powers + unit.alpha)
        return unit.gamma * cp.sum_squares(powers) + linear if unit.gamma else linear
    lines = [
        y0 + (y1 - y0) / (x1 - x0) * (powers - x0) for (x0, y0), (x1, y1) in pairwise(unit.curve)
    ]
    return cp.sum(cp.maximum(*lines, lines[0]))
