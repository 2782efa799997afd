"""The paper's Algorithm 1. In each step:

1. price    each unit works out its price p, the slope of its cost with its limit term;
2. send     it tells its neighbours g_link(p);
3. agree    each link that is up works out one flow, η · W · g_node(the gap between the two);
4. channel  the flow is on its way for up to τ steps;
5. apply    one end adds it to its supply, and the other takes it away.

Hard limits and tolls are ours. Leave out what stands under `if hard` and `if tolls`, and the
paper's algorithm remains.
"""

from typing import NamedTuple

from dermviz.engine.arrays import Floats
from dermviz.engine.compiling.decorators import inlined
from dermviz.engine.compiling.vectors import add_pair, flushed, sums, widen
from dermviz.engine.kernel import offers
from dermviz.engine.kernel.chains import add_chain_tolls, follow_chain_tolls
from dermviz.engine.kernel.channel import is_perfect, is_up, landing_slot, moment_of
from dermviz.engine.kernel.maps import LINEAR, apply_map
from dermviz.engine.kernel.prices import HARD, set_prices
from dermviz.engine.kernel.state import (
    PRICE_HIGH,
    PRICE_LOW,
    SUPPLY_HIGH,
    SUPPLY_LOW,
    Rules,
    State,
    Tolls,
)
from dermviz.engine.kernel.tolls import add_shared_tolls, follow_shared_tolls
from dermviz.engine.problem.fleet import Fleet
from dermviz.engine.problem.network import Network

# A step this many times the runaway size is not taken: rounding would swamp the balance.
_LARGEST_LEAP = 100.0


class Deal(NamedTuple):
    """How a link's two ends come to one number, in MW that its source takes over."""

    gap: float
    """Between the prices as sent."""
    mapped: float
    plain: float
    """The paper's flow. Only under hard limits do the next two differ from it."""
    wanted: float
    flow: float


@inlined
def run_steps(
    fleet: Fleet,
    network: Network,
    rules: Rules,
    state: State,
    tolls: Tolls | None,
    step: int,
    until: int,
    priced: bool,
) -> tuple[int, bool]:
    """From `step` to `until`. Returns the step reached, and whether the run is still bounded."""
    while True:
        if not priced:
            price(fleet, rules, state, tolls)
            if not measure(rules, state):
                return step, False
        if step >= until:
            return step, True
        sent = send(rules, state.price, state.sent)
        exchange(fleet, network, rules, state, sent, step)
        if not apply(rules, state, tolls):
            return step, False
        step, priced = step + 1, False


@inlined
def price(fleet: Fleet, rules: Rules, state: State, tolls: Tolls | None) -> None:
    """p = the slope of the cost + the limit term + the tolls + under hard limits the pressure"""
    set_prices(fleet, rules.limit_term, state.supply, state.multiplier, state.term, state.price)
    if tolls is not None:
        add_shared_tolls(tolls.shared, state.supply, state.price)
        add_chain_tolls(tolls.chains, state.supply, state.price)
    if rules.limit_term.kind == HARD:
        offers.add_pressure(state.offers, state.price)


@inlined
def send(rules: Rules, prices: Floats, room: Floats) -> Floats:
    """g_link(p) for each unit."""
    if rules.link_map.kind == LINEAR:
        return prices
    for i in range(prices.size):
        room[i] = apply_map(rules.link_map, prices[i])
    return room


@inlined
def agree(network: Network, rules: Rules, sent: Floats, link: int, linear: bool) -> Deal:
    """flow = η · W_ij · g_node(g_link(p_j) - g_link(p_i))"""
    gap = sent[network.target[link]] - sent[network.source[link]]
    mapped = gap if linear else apply_map(rules.node_map, gap)
    flow = rules.step_rate * network.weight[link] * mapped
    return Deal(gap, mapped, flow, flow, flow)


@inlined
def within_offers(network: Network, rules: Rules, state: State, link: int, deal: Deal) -> Deal:
    """Hard limits add the link's momentum, and cut the flow to what both ends have offered."""
    wanted = offers.with_momentum(state.offers, link, deal.plain, rules.momentum)
    flow = offers.allowed(state.offers, network, link, wanted)
    return Deal(deal.gap, deal.mapped, deal.plain, wanted, flow)


@inlined
def exchange(
    fleet: Fleet, network: Network, rules: Rules, state: State, sent: Floats, step: int
) -> None:
    """Stages 3 and 4 for all links, which leave the flows that land now in `state.change`."""
    # The constants let the compiler drop their tests from its four copies of the one loop.
    plain = is_perfect(rules.channel) and rules.node_map.kind == LINEAR
    if rules.limit_term.kind == HARD:
        offers.make_offers(fleet, state.offers, state.supply)
        if plain:
            over_links(network, rules, state, sent, step, True, True)
        else:
            over_links(network, rules, state, sent, step, True, False)
        reach, most = rules.pressure_reach, rules.most_pressure
        offers.press(fleet, state.offers, state.supply, rules.limit_term, reach, most)
        offers.collect(state.offers, state.change)
    elif plain:
        over_links(network, rules, state, sent, step, False, True)
    else:
        over_links(network, rules, state, sent, step, False, False)


@inlined
def over_links(
    network: Network, rules: Rules, state: State, sent: Floats, step: int, hard: bool, plain: bool
) -> None:
    """Each link that is up agrees a flow, and the channel hands over those that are due."""
    at_once, linear = plain or is_perfect(rules.channel), plain or rules.node_map.kind == LINEAR
    now = moment_of(rules.channel, step)
    for link in range(network.weight.size):
        if not (at_once or is_up(now, link)):
            continue
        deal = agree(network, rules, sent, link, linear)
        if hard:
            deal = within_offers(network, rules, state, link, deal)
            if rules.momentum > 0.0:
                state.offers.last_wanted[link] = deal.wanted
        if at_once:
            _land(network, state, link, deal.flow, deal.wanted, hard)
        elif hard:
            slot = landing_slot(now, link)
            add_pair(state.in_flight[slot], link, deal.flow, deal.wanted)
            offers.hold(state.offers, network, link, slot)
        else:
            state.in_flight[landing_slot(now, link), link] += deal.flow
    if not at_once:
        due, each = state.in_flight[now.slot], 2 if hard else 1
        for link in range(network.weight.size):
            _land(network, state, link, due[each * link], due[each * link + each - 1], hard)
        for k in range(due.size):
            due[k] = 0.0
        if hard:
            offers.release(state.offers, now.slot)


@inlined
def _land(
    network: Network, state: State, link: int, flow: float, wanted: float, hard: bool
) -> None:
    """Both ends apply the one number. This alone is what keeps supply equal to demand."""
    i, j = network.source[link], network.target[link]
    if hard:
        add_pair(state.offers.landed, i, flow, wanted)
        add_pair(state.offers.landed, j, -flow, -wanted)
    else:
        state.change[i] += flow
        state.change[j] -= flow


@inlined
def apply(rules: Rules, state: State, tolls: Tolls | None) -> bool:
    """x ← x + the flows that land + m · the last change      ν ← ν + ρ · (term - ν)

    False, with the supplies as they were, if the change is out of all proportion.
    """
    supply, change, multiplier, totals = state.supply, state.change, state.multiplier, state.totals
    _, travel, ramp = sums(change)
    if not travel < _LARGEST_LEAP * rules.runaway:
        return False
    totals[0]["travel"] += travel
    totals[0]["fastest_ramp"] = max(totals[0]["fastest_ramp"], ramp)
    # Under hard limits momentum is the links', so that it stays within the offers.
    if rules.momentum > 0.0 and rules.limit_term.kind != HARD:
        for i in range(supply.size):
            supply[i], change[i] = supply[i] + change[i], flushed(rules.momentum * change[i])
    else:
        for i in range(supply.size):
            supply[i], change[i] = supply[i] + change[i], 0.0
    if rules.multiplier_rate > 0.0:
        for i in range(supply.size):
            pull = rules.multiplier_rate * (state.term[i] - multiplier[i])
            multiplier[i] = flushed(multiplier[i] + pull)
    if tolls is not None:
        follow_shared_tolls(tolls.shared)
        follow_chain_tolls(tolls.chains)
    return True


@inlined
def measure(rules: Rules, state: State) -> bool:
    """Note the extremes and the imbalance, which steer nothing. False if the run has run away."""
    widen(state.extremes[SUPPLY_LOW], state.extremes[SUPPLY_HIGH], state.supply)
    widen(state.extremes[PRICE_LOW], state.extremes[PRICE_HIGH], state.price)
    size, worst = 0.0, state.totals[0]["worst_imbalance"]
    for period in range(rules.demands.size):
        total, part, _ = sums(state.supply[period * rules.width : (period + 1) * rules.width])
        size, worst = size + part, max(worst, abs(total - rules.demands[period]))
    state.totals[0]["worst_imbalance"] = worst
    return size < rules.runaway
