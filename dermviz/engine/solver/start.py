"""What a stretch of a run begins with: its state, its rules and its goal."""

import numpy as np
from numpy.typing import ArrayLike

from dermviz.engine.arrays import Floats, indices
from dermviz.engine.kernel.channel import DELAY_KINDS, Channel
from dermviz.engine.kernel.goal import BestRows, Goal
from dermviz.engine.kernel.maps import code_of
from dermviz.engine.kernel.offers import no_offers_yet
from dermviz.engine.kernel.prices import HARD, prices_at
from dermviz.engine.kernel.record import frame_density
from dermviz.engine.kernel.state import TOTALS, Rules, State
from dermviz.engine.kernel.watch import WORK_PER_SLICE
from dermviz.engine.planning.handover import carry, take_up
from dermviz.engine.planning.settings import multiplier_rate, pressure_reach
from dermviz.engine.planning.setup import Setup
from dermviz.engine.problem import tolerances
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

NO_EXTREMES = np.array([[np.inf], [-np.inf], [np.inf], [-np.inf]])


def first_state(scenario: Scenario, setup: Setup) -> State:
    network, size, delay = setup.trading.network, setup.problem.size, scenario.delay.max
    hard = setup.limit_term.kind == HARD
    multiplier, term, price, sent, change = np.zeros((5, size))
    return State(
        supply=setup.start.copy(),
        multiplier=multiplier,
        term=term,
        price=price,
        sent=sent,
        change=change,
        extremes=np.repeat(NO_EXTREMES, size, axis=1),
        totals=np.zeros(1, TOTALS),
        in_flight=np.zeros((delay + 1, (1 + hard) * network.weight.size)),
        offers=no_offers_yet(network, setup.trading.relays, size if hard else 0, delay),
    )


def hand_on(earlier: Setup, left: State, setup: Setup, state: State) -> None:
    """Bring into `state` what outlasts an event."""
    powers, links = (
        (earlier.problem.keys, setup.problem.keys),
        (earlier.trading.keys, setup.trading.keys),
    )

    def by_power(values: Floats) -> Floats:
        return carry(powers[0], values, powers[1])

    def by_link(values: Floats) -> Floats:
        return carry(links[0], values, links[1])

    state.supply[:] = take_up(earlier.problem, left.supply, setup.problem)
    state.multiplier[:] = by_power(left.multiplier)
    if hard := setup.limit_term.kind == HARD:
        offers, old = state.offers, left.offers
        offers.pressure[:] = by_power(old.pressure)
        offers.pressure[setup.trading.relays.unit] = 0.0
        if not _offers_stand(earlier, setup):
            return
        offers.outstanding[:], offers.held[:] = old.outstanding, old.held
        offers.last_wanted[:] = by_link(old.last_wanted)
        # Taking up the balance's rounding could use room that has been offered.
        state.supply[:] = left.supply
    # Flows on a link that has gone are dropped before either end has applied them.
    for part in range(1 + hard):
        state.in_flight[:, part :: 1 + hard] = by_link(left.in_flight[:, part :: 1 + hard])
    # Momentum adds up to zero only over the units that built it up.
    if np.isin(*powers).all():
        state.change[:] = by_power(left.change)


def _offers_stand(earlier: Setup, setup: Setup) -> bool:
    """Offers lapse once governors move power, a limit changes, or a link gets other ends."""

    def footing(of: Setup, other: Setup) -> tuple[ArrayLike, ...]:
        links, kept = of.trading.network, np.isin(of.trading.keys, other.trading.keys)
        ends = links.source[kept], links.target[kept]
        return of.problem.demands, of.problem.members, of.fleet.low, of.fleet.high, *ends

    return all(map(np.array_equal, footing(earlier, setup), footing(setup, earlier)))


def rules_of(scenario: Scenario, setup: Setup, step_rate: float, supply: Floats) -> Rules:
    scales, number = setup.reference.scales, setup.trading.network.number
    size = scales.power + np.abs(supply).sum() + np.abs(setup.target.supply).sum()
    if scenario.limits.kind == "exact":
        # Before its multiplier has built up, a soft ε lets a unit stray this far.
        size += scales.spread / (2 * setup.limit_term.epsilon)
    prices = prices_at(setup.fleet, setup.limit_term, supply)
    most = _MOST_PRESSURE_WITH_TOLLS if setup.has_tolls else _MOST_PRESSURE
    channel = Channel(
        delay_kind=DELAY_KINDS[scenario.delay.kind],
        max_delay=scenario.delay.max,
        loss=float(scenario.loss),
        switching=scenario.switching,
        seed=scenario.seed,
        number=number,
        turn=number % np.uint32(scenario.switching),
    )
    return Rules(
        step_rate=float(step_rate),
        momentum=float(scenario.momentum),
        multiplier_rate=multiplier_rate(scenario, setup),
        limit_term=setup.limit_term,
        node_map=code_of(scenario.node_map),
        link_map=code_of(scenario.link_map),
        channel=channel,
        demands=setup.problem.demands,
        width=setup.problem.width,
        runaway=min(float(_RUNAWAY * size), _FARTHEST),
        pressure_reach=pressure_reach(scenario, shorter=setup.tolls and not setup.monitored),
        most_pressure=most * (scales.spread + float(np.ptp(prices))),
    )


def goal_of(
    scenario: Scenario, setup: Setup, steps: range, frames: int, *, open_ended: bool
) -> Goal:
    """For a run from `steps.start` to `steps.stop`, or if `open_ended` until it has settled."""
    reference, scales = setup.reference, setup.reference.scales
    # A cost that happens to be 0 must not demand a residual of 0.
    cost = max(abs(reference.cost), 1e-6 * scales.price * scales.power)
    of_cost, of_price, polish = tolerances.COST_TOLERANCE, tolerances.PRICE_TOLERANCE, steps.stop
    if setup.problem.periods > 1 and setup.has_tolls:
        of_cost, of_price = tolerances.DAY_COST_TOLERANCE, tolerances.DAY_PRICE_TOLERANCE
        polish = _POLISH_OF_A_DAY // setup.size
    return Goal(
        target=setup.target,
        best_rows=_best_rows(setup),
        cost_tolerance=of_cost * cost,
        price_tolerance=of_price * scales.price,
        unit_tolerance=reference.limit_tolerance,
        # Under soft limits a price follows from the power alone.
        price_ranges=np.where(scenario.limits.soft, [-np.inf, np.inf], reference.price_ranges),
        first_step=steps.start,
        last_step=steps.stop,
        earliest_stop=steps.start + 20 + 2 * scenario.delay.max if open_ended else steps.stop + 1,
        longest_polish=polish,
        longest_stride=1 + WORK_PER_SLICE // setup.size,
        frame_density=frame_density(len(steps), frames),
    )


def _best_rows(setup: Setup) -> BestRows:
    rows, tolls, nothing = setup.rows, setup.reference.tolls, np.zeros((0, 0))
    if not setup.has_tolls:
        return BestRows(nothing, nothing, nothing, indices([]))
    period, row = np.nonzero(tolls[:, rows.chained :])
    row += rows.chained
    return BestRows(
        chain_toll=tolls[:, : rows.chained].T.copy(),
        chain_value=rows.values(setup.target.supply)[:, : rows.chained].T.copy(),
        shared=tolls[period, row, None] * rows.matrix(row),
        first=indices(period * setup.problem.width),
    )
