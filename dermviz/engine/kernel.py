"""The algorithm itself: one compiled loop for every combination of options."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, Indices, Network
from dermviz.engine.compiled import compiled, inlined
from dermviz.engine.hard.offers import (
    FLOW,
    WANTED,
    Offers,
    add_pressure,
    allowed,
    collect,
    hold,
    land_both,
    make_offers,
    press,
    release,
)
from dermviz.engine.nonlinear import LINEAR, MapCode, apply_map
from dermviz.engine.prices import HARD, Barrier, set_prices
from dermviz.engine.rows.chains import ChainTolls, add_chain_tolls, follow_chain_tolls
from dermviz.engine.rows.tolls import Tolls, add_tolls, follow_tolls
from dermviz.engine.vectors import add_pair, flushed, sums, widen

VARYING, FIXED, CONSTANT = range(3)
DELAY_KINDS = {"varying": VARYING, "fixed": FIXED, "constant": CONSTANT}

# Rows of State.extremes.
SUPPLY_LOW, SUPPLY_HIGH, PRICE_LOW, PRICE_HIGH = range(4)
# Entries of State.totals.
TRAVEL, WORST_IMBALANCE, FASTEST_RAMP = range(3)

# A step this many times the runaway size is not taken: rounding would swamp the balance.
_LARGEST_LEAP = 100.0


class Rules(NamedTuple):
    step_rate: float
    momentum: float
    multiplier_rate: float
    barrier: Barrier
    node_map: MapCode
    link_map: MapCode
    delay_kind: int
    max_delay: int
    loss: float
    switching: int
    seed: int
    demands: Floats
    """By period. The powers of one period follow those of the one before, in every array."""
    width: int
    """The powers in one period."""
    runaway: float
    """The Σ|x| at which a run counts as diverged."""
    pressure_reach: float
    most_pressure: float
    toll_rate: float
    chain_rate: float


class State(NamedTuple):
    supply: Floats
    multiplier: Floats
    term: Floats
    price: Floats
    signal: Floats
    """g_link(price): what a unit tells its neighbours."""
    change: Floats
    """This step's change of supply; between steps, the momentum carried over."""
    extremes: Floats
    totals: Floats
    in_flight: Floats
    """By landing step (modulo τ + 1) and link."""
    turn: Indices
    """The step (modulo B) in which each link of a switching network is up."""
    offers: Offers
    tolls: Tolls
    chain_tolls: ChainTolls


def without_tolls(state: State) -> State:
    """The same arrays, for a kernel that is compiled without tolls: a plain run does not wait for
    their code."""
    return state._replace(tolls=None, chain_tolls=None)  # type: ignore[arg-type]


@inlined
def _mix(bits: np.uint64) -> np.uint64:
    """The SplitMix64 finaliser."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def _draw(stream: np.uint64, counter: int) -> np.uint64:
    """Random bits as a function of their place, so pausing or an event shifts no later draw."""
    return _mix(stream + np.uint64(counter + 1) * np.uint64(0x9E3779B97F4A7C15))


@inlined
def _stream(rules: Rules, step: int) -> np.uint64:
    return _draw(_mix(np.uint64(rules.seed)), step)


@inlined
def is_up(network: Network, rules: Rules, turn: Indices, link: int, step: int, now: int) -> bool:
    if rules.switching > 1 and turn[link] != now:
        return False
    if rules.loss == 0.0:
        return True
    low_bits = _draw(_stream(rules, step), network.number[link]) & np.uint64(0xFFFFFFFF)
    return bool(low_bits >= rules.loss * 2.0**32)


@inlined
def delay_of(network: Network, rules: Rules, link: int, step: int) -> int:
    if rules.delay_kind == CONSTANT:
        return rules.max_delay
    stream = _stream(rules, step if rules.delay_kind == VARYING else 0)
    high_bits = _draw(stream, network.number[link]) >> np.uint64(32)
    return int(np.int64(high_bits * np.uint64(rules.max_delay + 1) >> np.uint64(32)))


@inlined
def flow_of(network: Network, rules: Rules, signal: Floats, link: int) -> float:
    """flow = η · W_ij · g_node(g_link(p_j) - g_link(p_i)), which i adds and j takes away."""
    gap = signal[network.target[link]] - signal[network.source[link]]
    if rules.node_map.kind != LINEAR:
        gap = apply_map(rules.node_map, gap)
    return rules.step_rate * network.weight[link] * gap


@inlined
def signals_of(rules: Rules, price: Floats, signal: Floats) -> Floats:
    if rules.link_map.kind == LINEAR:
        return price
    for i in range(price.size):
        signal[i] = apply_map(rules.link_map, price[i])
    return signal


@inlined
def _land(network: Network, change: Floats, link: int, flow: float) -> None:
    """Both ends apply the one number. This alone is what keeps supply equal to demand."""
    source, target = network.source[link], network.target[link]
    change[source] += flow
    change[target] -= flow


@inlined
def _landing(network: Network, rules: Rules, link: int, step: int, slot: int) -> int:
    """The row of `in_flight` for a flow that is agreed in this step, whose own row is `slot`."""
    landing, slots = slot + delay_of(network, rules, link, step), rules.max_delay + 1
    return np.uint32(landing - slots if landing >= slots else landing)  # type: ignore[return-value]


@inlined
def _is_perfect(rules: Rules) -> bool:
    return rules.max_delay == 0 and rules.loss == 0.0 and rules.switching == 1


@inlined
def exchange(network: Network, rules: Rules, state: State, step: int) -> None:
    """Agree a flow on every link that is up, and add the flows that land now to `change`."""
    signal = signals_of(rules, state.price, state.signal)
    links = network.weight.size
    if _is_perfect(rules) and rules.node_map.kind == LINEAR:
        # The loop below, without the test that would slow the commonest step by a twentieth.
        rate, change = rules.step_rate, state.change
        for link in range(links):
            i, j = network.source[link], network.target[link]
            _land(network, change, link, rate * network.weight[link] * (signal[j] - signal[i]))
        return
    if _is_perfect(rules):
        for link in range(links):
            _land(network, state.change, link, flow_of(network, rules, signal, link))
        return
    slot, now = step % (rules.max_delay + 1), step % rules.switching
    for link in range(links):
        if is_up(network, rules, state.turn, link, step, now):
            landing = _landing(network, rules, link, step, slot)
            state.in_flight[landing, link] += flow_of(network, rules, signal, link)
    for link in range(links):
        _land(network, state.change, link, state.in_flight[slot, link])
        state.in_flight[slot, link] = 0.0


@inlined
def _with_momentum(rules: Rules, last: Floats, link: int, flow: float) -> float:
    """wanted = the paper's flow + m · what the link wanted last."""
    wanted = last[link] = flushed(flow + rules.momentum * last[link])
    return wanted


@inlined
def _exchange_within_limits(
    fleet: Fleet, network: Network, rules: Rules, state: State, step: int
) -> None:
    """As `exchange`, with each flow cut to the offers. What was wanted lands too, as pressure."""
    offers, links = state.offers, network.weight.size
    signal = signals_of(rules, state.price, state.signal)
    up, down = make_offers(fleet, offers, state.supply)
    slot, now = step % (rules.max_delay + 1), step % rules.switching
    if _is_perfect(rules) and rules.node_map.kind == LINEAR:
        # The loop below, without the tests that would make a step half as long again.
        for link in range(links):
            i, j, weight = network.source[link], network.target[link], network.weight[link]
            wanted = rules.step_rate * weight * (signal[j] - signal[i])
            if rules.momentum > 0.0:
                wanted = _with_momentum(rules, offers.wanted, link, wanted)
            land_both(offers, i, j, allowed(up, down, i, j, weight, wanted), wanted)
    else:
        for link in range(links):
            if is_up(network, rules, state.turn, link, step, now):
                i, j, weight = network.source[link], network.target[link], network.weight[link]
                wanted = flow_of(network, rules, signal, link)
                wanted = _with_momentum(rules, offers.wanted, link, wanted)
                landing = _landing(network, rules, link, step, slot)
                flow = allowed(up, down, i, j, weight, wanted)
                add_pair(offers.in_flight[landing], link, flow, wanted)
                hold(offers, i, landing, weight * up[i], weight * down[i])
                hold(offers, j, landing, weight * up[j], weight * down[j])
        due = offers.in_flight[slot]
        for link in range(links):
            i, j = network.source[link], network.target[link]
            land_both(offers, i, j, due[2 * link + FLOW], due[2 * link + WANTED])
        for k in range(due.size):
            due[k] = 0.0
        release(offers, slot)
    press(fleet, offers, state.supply, rules.barrier, rules.pressure_reach, rules.most_pressure)
    collect(offers, state.change)


@inlined
def take_stock(fleet: Fleet, rules: Rules, state: State) -> bool:
    """Bring prices and records up to date with the supplies. False if they have run away."""
    set_prices(fleet, rules.barrier, state.supply, state.multiplier, state.term, state.price)
    add_tolls(state.tolls, state.supply, state.totals[TRAVEL], state.price)
    add_chain_tolls(state.chain_tolls, state.supply, state.price)
    if rules.barrier.kind == HARD:
        add_pressure(state.offers, state.price)
    widen(state.extremes[SUPPLY_LOW], state.extremes[SUPPLY_HIGH], state.supply)
    widen(state.extremes[PRICE_LOW], state.extremes[PRICE_HIGH], state.price)
    size, worst = 0.0, state.totals[WORST_IMBALANCE]
    for period in range(rules.demands.size):
        total, part, _ = sums(state.supply[period * rules.width : (period + 1) * rules.width])
        size, worst = size + part, max(worst, abs(total - rules.demands[period]))
    state.totals[WORST_IMBALANCE] = worst
    return size < rules.runaway


@inlined
def advance(
    fleet: Fleet, network: Network, rules: Rules, state: State, step: int, until: int, begun: bool
) -> tuple[int, bool]:
    """Run the paper's Algorithm 1; return the step reached and whether the run is still bounded.

    x(k + 1) = x(k) + Σ flows landing at k + m · (x(k) - x(k - 1))
    ν(k + 1) = ν(k) + ρ · (term(k) - ν(k))

    Under hard limits momentum is the links', so that it stays within the offers.
    """
    supply, change, multiplier = state.supply, state.change, state.multiplier
    hard = rules.barrier.kind == HARD
    momentum = 0.0 if hard else rules.momentum
    # Stock is taken in one place, for the start too, as each copy is compiled again.
    moved_on = not begun
    while True:
        if moved_on and not take_stock(fleet, rules, state):
            return step, False
        if step >= until:
            return step, True
        if hard:
            _exchange_within_limits(fleet, network, rules, state, step)
        else:
            exchange(network, rules, state, step)
        _, travel, ramp = sums(change)
        if not travel < _LARGEST_LEAP * rules.runaway:
            return step, False
        state.totals[TRAVEL] += travel
        state.totals[FASTEST_RAMP] = max(state.totals[FASTEST_RAMP], ramp)
        if momentum > 0.0:
            for i in range(supply.size):
                moved = change[i]
                supply[i] += moved
                change[i] = flushed(momentum * moved)
        else:
            for i in range(supply.size):
                supply[i], change[i] = supply[i] + change[i], 0.0
        if rules.multiplier_rate > 0.0:
            for i in range(supply.size):
                pull = rules.multiplier_rate * (state.term[i] - multiplier[i])
                multiplier[i] = flushed(multiplier[i] + pull)
        follow_tolls(state.tolls, rules.toll_rate)
        follow_chain_tolls(state.chain_tolls, rules.chain_rate)
        step, moved_on = step + 1, True


@compiled
def agreed_flows(
    network: Network, rules: Rules, turn: Indices, steps: Floats, prices: Floats, flows: Floats
) -> None:
    """Fill each row of `flows` with what that step's prices ask of each link; NaN where it is down.

    `prices` is overwritten.
    """
    for row in range(steps.size):
        step, price = int(steps[row]), prices[row]
        signal = signals_of(rules, price, price)
        for link in range(network.weight.size):
            up = is_up(network, rules, turn, link, step, step % rules.switching)
            flows[row, link] = flow_of(network, rules, signal, link) if up else np.nan
