"""What a stretch of a run begins with: its state, its rules and its goal."""

import numpy as np
from numpy.typing import ArrayLike

from dermviz.engine import trace as tracing
from dermviz.engine.arrays import Floats
from dermviz.engine.hard.offers import FLOW, WANTED, no_offers_yet
from dermviz.engine.kernel import DELAY_KINDS, Rules, State
from dermviz.engine.nonlinear import code_of
from dermviz.engine.prices import HARD, prices_at
from dermviz.engine.problem import Problem, carry, take_up
from dermviz.engine.rows import chains
from dermviz.engine.rows.chains import no_chain_tolls_yet
from dermviz.engine.rows.tolls import MULTIPLIER, no_tolls_yet
from dermviz.engine.tuning import chain_rate, multiplier_rate, pressure_reach, toll_rate
from dermviz.model.scenario import Scenario

# A run has diverged once Σ|x| is this many times anything that the scenario calls for.
_RUNAWAY = 1e4
# Whatever it calls for, the record of extremes has single precision and must not overflow.
_FARTHEST = 1e30
# No unit needs a pressure above the spread of marginal costs. It may reach this many times that.
_MOST_PRESSURE = 10
# A toll can put a bus's price far outside that spread.
_MOST_PRESSURE_WITH_TOLLS = 10_000
# Units and links that a day may still visit once it has settled: a few seconds' work.
_POLISH_OF_A_DAY = 400_000_000


def first_state(
    scenario: Scenario, problem: Problem, before: tuple[Problem, State] | None
) -> State:
    """The start, or after an event what the stretch `before` hands on."""
    network, size, delay = problem.trading, problem.start.size, scenario.delay.max
    hard = problem.barrier.kind == HARD
    supply, multiplier, term, price, signal, change = np.zeros((6, size))
    state = State(
        *(supply, multiplier, term, price, signal, change),
        extremes=np.repeat([[np.inf], [-np.inf], [np.inf], [-np.inf]], size, axis=1),
        totals=np.zeros(3),
        in_flight=np.zeros((0 if hard else delay + 1, network.weight.size)),
        turn=network.number % np.uint32(scenario.switching),
        offers=no_offers_yet(network, problem.relays, size if hard else 0, delay),
        tolls=no_tolls_yet(problem.rows.matrix, problem.rows.limits),
        chain_tolls=no_chain_tolls_yet(problem.chains),
    )
    state.supply[:] = problem.start
    if before:
        _hand_on(*before, problem, state)
    return state


def _hand_on(earlier: Problem, left: State, problem: Problem, state: State) -> None:
    members = earlier.market.keys, problem.market.keys
    numbers = earlier.link_keys, problem.link_keys

    def by_unit(values: Floats) -> Floats:
        return carry(members[0], values, members[1])

    def by_link(values: Floats) -> Floats:
        return carry(numbers[0], values, numbers[1])

    state.supply[:] = take_up(earlier.market, left.supply, problem.market)
    state.multiplier[:] = by_unit(left.multiplier)
    of_rows, of_chains = left.tolls.state[MULTIPLIER], left.chain_tolls.state[chains.MULTIPLIER]
    state.tolls.state[MULTIPLIER] = carry(earlier.row_keys, of_rows, problem.row_keys)
    state.chain_tolls.state[chains.MULTIPLIER] = carry(
        earlier.market.chain_keys, of_chains.T, problem.market.chain_keys
    ).T
    if problem.barrier.kind == HARD:
        offers, old = state.offers, left.offers
        offers.pressure[:] = by_unit(old.pressure)
        offers.pressure[problem.relays.unit] = 0.0
        if not _offers_stand(earlier, problem):
            return
        offers.outstanding[:], offers.held[:] = old.outstanding, old.held
        offers.wanted[:] = by_link(old.wanted)
        for part in (FLOW, WANTED):
            offers.in_flight[:, part::2] = by_link(old.in_flight[:, part::2])
        # Taking up the balance's rounding could use room that has been offered.
        state.supply[:] = left.supply
    # Flows on a link that has gone are dropped before either end has applied them.
    state.in_flight[:] = by_link(left.in_flight)
    # Momentum adds up to zero only over the units that built it up.
    if np.isin(*members).all():
        state.change[:] = by_unit(left.change)


def without_flights(state: State) -> State:
    nothing = np.zeros((0, 0))
    offers = state.offers._replace(in_flight=nothing, held=nothing)
    return state._replace(in_flight=nothing, offers=offers)


def _offers_stand(earlier: Problem, problem: Problem) -> bool:
    """Offers lapse once governors move power, a limit changes, or a link gets other ends."""

    def footing(of: Problem, other: Problem) -> tuple[ArrayLike, ...]:
        market, links = of.market, of.trading
        kept = np.isin(of.link_keys, other.link_keys)
        ends = links.source[kept], links.target[kept]
        return market.demands, market.members, of.fleet.low, of.fleet.high, *ends

    return all(map(np.array_equal, footing(earlier, problem), footing(problem, earlier)))


def rules_of(scenario: Scenario, problem: Problem, step_rate: float, supply: Floats) -> Rules:
    scales = problem.market.scales
    size = scales.power + np.abs(supply).sum() + np.abs(problem.target.supply).sum()
    if scenario.limits.kind == "exact":
        # Before its multiplier has built up, a soft ε lets a unit stray this far.
        size += scales.spread / (2 * problem.barrier.epsilon)
    prices = prices_at(problem.fleet, problem.barrier, supply)
    most = _MOST_PRESSURE_WITH_TOLLS if problem.toll_count else _MOST_PRESSURE
    return Rules(
        step_rate=float(step_rate),
        momentum=float(scenario.momentum),
        multiplier_rate=multiplier_rate(scenario),
        barrier=problem.barrier,
        node_map=code_of(scenario.node_map),
        link_map=code_of(scenario.link_map),
        delay_kind=DELAY_KINDS[scenario.delay.kind],
        max_delay=scenario.delay.max,
        loss=float(scenario.loss),
        switching=scenario.switching,
        seed=scenario.seed,
        demands=problem.market.demands,
        width=problem.width,
        runaway=min(float(_RUNAWAY * size), _FARTHEST),
        pressure_reach=pressure_reach(scenario),
        most_pressure=most * (scales.spread + float(np.ptp(prices))),
        toll_rate=toll_rate(scenario),
        chain_rate=chain_rate(scenario),
    )


def goal_of(
    scenario: Scenario, problem: Problem, last_step: int, open_ended: bool, frames: int
) -> tracing.Goal:
    scales, first = problem.market.scales, problem.first_step
    # A cost that happens to be 0 must not demand a residual of 0.
    cost = max(abs(problem.market.cost), 1e-6 * scales.price * scales.power)
    # Under soft limits a price follows from the power alone.
    lowest, highest = np.transpose(
        [
            (-np.inf, np.inf) if scenario.limits.soft else period.clearing.price_range
            for period in problem.market.periods
        ]
    ).astype(float, order="C")
    of_cost, of_price, polish = tracing.COST_TOLERANCE, tracing.PRICE_TOLERANCE, last_step
    if scenario.periods > 1 and problem.toll_count:
        of_cost, of_price = tracing.DAY_COST_TOLERANCE, tracing.DAY_PRICE_TOLERANCE
        polish = _POLISH_OF_A_DAY // problem.size
    return tracing.Goal(
        target=problem.target,
        cost_tolerance=of_cost * cost,
        price_tolerance=of_price * scales.price,
        limit_tolerance=min(tracing.LIMIT_TOLERANCE, 1e-3 * scales.range),
        unit_tolerance=problem.market.limit_tolerance,
        lowest_price=lowest,
        highest_price=highest,
        first_step=first,
        last_step=last_step,
        earliest_stop=first + 20 + 2 * scenario.delay.max if open_ended else last_step + 1,
        longest_polish=polish,
        longest_stride=1 + tracing.WORK_PER_SLICE // problem.size,
        frame_density=tracing.frame_density(last_step - first, frames),
    )
