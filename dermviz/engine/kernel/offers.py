"""Hard limits: offers cut each flow to what both ends can do, and a pressure takes up the rest."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats, Indices
from dermviz.engine.compiling.decorators import inlined
from dermviz.engine.compiling.vectors import add_pair, clip, flushed, larger, smaller
from dermviz.engine.kernel.prices import LimitTerm, stiffness
from dermviz.engine.problem.fleet import Fleet
from dermviz.engine.problem.network import Network

# Some arrays hold a pair for each unit, side by side, so that one addition serves both.
UP, DOWN = FLOW, WANTED = 0, 1

# Stands in for the room of a unit without a limit, as ∞ - ∞ would be NaN.
_BOUNDLESS = 1e100


class Relays(NamedTuple):
    """Each unit with min = max, and the nearest one that can move, which it speaks for."""

    unit: Indices
    host: Indices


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
    last_wanted: Floats
    """By link, for momentum to repeat."""
    held: Floats
    """By landing slot and unit, the offers UP and DOWN that then cease to be outstanding."""
    relays: Relays


def no_offers_yet(network: Network, relays: Relays, size: int, max_delay: int) -> Offers:
    """For `size` units, which is 0 under other limits."""
    up, down, share, pressure = np.zeros((4, size))
    outstanding, landed = np.zeros((2, 2 * size))
    links = network.weight.size if size else 0
    if links:
        ends = np.concatenate([network.source, network.target])
        total = np.bincount(ends, np.tile(network.weight, 2), size) * (1 + max_delay / 2)
        np.divide(1.0, total, out=share, where=total > 0)
    held = np.zeros((max_delay + 1, 2 * size))
    return Offers(up, down, share, pressure, outstanding, landed, np.zeros(links), held, relays)


@inlined
def make_offers(fleet: Fleet, offers: Offers, supply: Floats) -> None:
    """up = (max - x - up offers outstanding) · share / (1 + τ/2), and likewise down."""
    outstanding = offers.outstanding
    for i in range(supply.size):
        x, share = supply[i], offers.share[i]
        above = smaller(fleet.high[i] - x, _BOUNDLESS) - outstanding[2 * i + UP]
        below = smaller(x - fleet.low[i], _BOUNDLESS) - outstanding[2 * i + DOWN]
        offers.up[i], offers.down[i] = _usable(above) * share, _usable(below) * share


@inlined
def _usable(room: float) -> float:
    """Rounding can leave a room just below 0, and one that dies away must not turn subnormal."""
    return room if room > 1e-100 else 0.0


@inlined
def with_momentum(offers: Offers, link: int, flow: float, momentum: float) -> float:
    """wanted = the paper's flow + m · what the link wanted last"""
    return flushed(flow + momentum * offers.last_wanted[link]) if momentum > 0.0 else flow


@inlined
def allowed(offers: Offers, network: Network, link: int, wanted: float) -> float:
    """flow = clip(wanted, -min(down_i, up_j), min(up_i, down_j)), which i gains and j loses."""
    i, j, weight = network.source[link], network.target[link], network.weight[link]
    up, down = offers.up, offers.down
    return clip(wanted, -weight * smaller(down[i], up[j]), weight * smaller(up[i], down[j]))


@inlined
def hold(offers: Offers, network: Network, link: int, slot: int) -> None:
    """An end learns the flow only when it lands, so it keeps its whole offer free till then."""
    weight = network.weight[link]
    _hold(offers, network.source[link], weight, slot)
    _hold(offers, network.target[link], weight, slot)


@inlined
def _hold(offers: Offers, unit: int, weight: float, slot: int) -> None:
    up, down = weight * offers.up[unit], weight * offers.down[unit]
    add_pair(offers.outstanding, unit, up, down)
    add_pair(offers.held[slot], unit, up, down)


@inlined
def release(offers: Offers, slot: int) -> None:
    outstanding, due = offers.outstanding, offers.held[slot]
    for k in range(due.size):
        outstanding[k], due[k] = larger(outstanding[k] - due[k], 0.0), 0.0


@inlined
def press(
    fleet: Fleet, offers: Offers, supply: Floats, term: LimitTerm, reach: float, most: float
) -> None:
    """With u the wanted flows that land, x the supply before they do, c the stiffness, κ the reach:

    t = ν/c + u      ν ← c · (t - clip(t, -κ(x - min), κ(max - x)))

    At too high a step rate ν would grow without end, so it is kept within ±`most`.
    """
    pressure = offers.pressure
    for i in range(supply.size):
        x, c = supply[i], stiffness(term, fleet.gamma[i])
        t = pressure[i] + c * offers.landed[2 * i + WANTED]
        eased = clip(t, c * reach * (fleet.low[i] - x), c * reach * (fleet.high[i] - x))
        pressure[i] = flushed(clip(t - eased, -most, most))


@inlined
def collect(offers: Offers, change: Floats) -> None:
    """Move the flows that have landed to `change`, in MW by unit."""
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
