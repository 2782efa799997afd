"""Offers, which cut each flow to what both ends can do, and the pressure that takes up the rest."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, Network
from dermviz.engine.compiled import inlined
from dermviz.engine.hard.relays import Relays
from dermviz.engine.prices import Barrier, clip, stiffness
from dermviz.engine.vectors import add_pair, flushed, larger, smaller

# Some arrays hold a pair for each unit or link, side by side, so that one addition serves both.
UP, DOWN = range(2)
FLOW, WANTED = range(2)

# Stands in for the room of a unit without a limit, as ∞ - ∞ would be NaN.
_BOUNDLESS = 1e100


class Offers(NamedTuple):
    """What hard limits add to a run's state. The arrays are empty under other limits."""

    up: Floats
    """A unit's offer on a link is this times the link's weight."""
    down: Floats
    share: Floats
    """1 / (the weight of all its links · (1 + τ/2))."""
    pressure: Floats
    outstanding: Floats
    """By unit, UP and DOWN."""
    landed: Floats
    """By unit, the sums of the FLOW and the WANTED that land in this step."""
    wanted: Floats
    """By link, what it wanted last, which momentum repeats."""
    in_flight: Floats
    """By landing step (modulo τ + 1) and link, FLOW and WANTED."""
    held: Floats
    """By landing step and unit, the offers UP and DOWN that then cease to be outstanding."""
    relays: Relays


def no_offers_yet(network: Network, relays: Relays, size: int, max_delay: int) -> Offers:
    """For `size` units, which is 0 under other limits."""
    up, down, share, pressure = np.zeros((4, size))
    links = network.weight.size if size else 0
    if links:
        ends = np.concatenate([network.source, network.target])
        total = np.bincount(ends, np.tile(network.weight, 2), size) * (1 + max_delay / 2)
        np.divide(1.0, total, out=share, where=total > 0)
    return Offers(
        *(up, down, share, pressure),
        outstanding=np.zeros(2 * size),
        landed=np.zeros(2 * size),
        wanted=np.zeros(links),
        in_flight=np.zeros((max_delay + 1, 2 * links)),
        held=np.zeros((max_delay + 1, 2 * size)),
        relays=relays,
    )


@inlined
def make_offers(fleet: Fleet, offers: Offers, supply: Floats) -> tuple[Floats, Floats]:
    """up = (max - x - up offers outstanding) · share / (1 + τ/2), and likewise down."""
    outstanding = offers.outstanding
    for i in range(supply.size):
        x, share = supply[i], offers.share[i]
        above = smaller(fleet.high[i] - x, _BOUNDLESS) - outstanding[2 * i + UP]
        below = smaller(x - fleet.low[i], _BOUNDLESS) - outstanding[2 * i + DOWN]
        offers.up[i], offers.down[i] = _usable(above) * share, _usable(below) * share
    return offers.up, offers.down


@inlined
def _usable(room: float) -> float:
    """Rounding can leave a room just below 0, and one that dies away must not turn subnormal."""
    return room if room > 1e-100 else 0.0


@inlined
def allowed(up: Floats, down: Floats, i: int, j: int, weight: float, wanted: float) -> float:
    """flow = clip(wanted, -min(down_i, up_j), min(up_i, down_j)), which i gains and j loses."""
    return clip(wanted, -weight * smaller(down[i], up[j]), weight * smaller(up[i], down[j]))


@inlined
def land_both(offers: Offers, i: int, j: int, flow: float, wanted: float) -> None:
    add_pair(offers.landed, i, flow, wanted)
    add_pair(offers.landed, j, -flow, -wanted)


@inlined
def hold(offers: Offers, unit: int, landing: int, up: float, down: float) -> None:
    """A unit learns the flow only when it lands, so it keeps its whole offer free till then."""
    add_pair(offers.outstanding, unit, up, down)
    add_pair(offers.held[landing], unit, up, down)


@inlined
def release(offers: Offers, slot: int) -> None:
    outstanding, due = offers.outstanding, offers.held[slot]
    for k in range(due.size):
        outstanding[k], due[k] = larger(outstanding[k] - due[k], 0.0), 0.0


@inlined
def press(
    fleet: Fleet, offers: Offers, supply: Floats, barrier: Barrier, reach: float, most: float
) -> None:
    """With u the wanted flows that land, x the supply before they do, c the stiffness, κ the reach:

    t = ν/c + u      ν ← c · (t - clip(t, -κ(x - min), κ(max - x)))

    At too high a step rate ν would grow without end, so it is kept within ±`most`.
    """
    pressure = offers.pressure
    for i in range(supply.size):
        x, c = supply[i], stiffness(barrier, fleet.gamma[i])
        t = pressure[i] + c * offers.landed[2 * i + WANTED]
        eased = clip(t, c * reach * (fleet.low[i] - x), c * reach * (fleet.high[i] - x))
        pressure[i] = flushed(clip(t - eased, -most, most))


@inlined
def collect(offers: Offers, change: Floats) -> None:
    landed = offers.landed
    for i in range(change.size):
        change[i] = landed[2 * i + FLOW]
        landed[2 * i + FLOW] = landed[2 * i + WANTED] = 0.0


@inlined
def add_pressure(offers: Offers, price: Floats) -> None:
    """price = h'(x) + ν. A relay repeats its host's."""
    pressure, relays = offers.pressure, offers.relays
    for i in range(price.size):
        price[i] += pressure[i]
    for k in range(relays.unit.size):
        price[relays.unit[k]] = price[relays.host[k]]
