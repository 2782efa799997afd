"""What the algorithm reads, and what it changes. Arrays by power hold period after period."""

from typing import NamedTuple

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.kernel.chains import ChainTolls
from dermviz.engine.kernel.channel import Channel
from dermviz.engine.kernel.maps import MapCode
from dermviz.engine.kernel.offers import Offers
from dermviz.engine.kernel.prices import LimitTerm
from dermviz.engine.kernel.tolls import SharedTolls

# Along the first axis of State.extremes.
SUPPLY_LOW, SUPPLY_HIGH, PRICE_LOW, PRICE_HIGH = range(4)

TOTALS = table_type(travel=float, worst_imbalance=float, fastest_ramp=float)
"""In MW: all moves added up, the largest |Σx - demand|, and the largest move in one step."""


class Rules(NamedTuple):
    step_rate: float
    momentum: float
    multiplier_rate: float
    limit_term: LimitTerm
    node_map: MapCode
    link_map: MapCode
    channel: Channel
    demands: Floats
    """MW by period."""
    width: int
    """The powers in one period."""
    runaway: float
    """The Σ|x| at which a run counts as diverged."""
    pressure_reach: float
    most_pressure: float


class State(NamedTuple):
    supply: Floats
    multiplier: Floats
    term: Floats
    """The slope of each limit term."""
    price: Floats
    sent: Floats
    """Room for g_link(price)."""
    change: Floats
    """This step's change of supply; between steps, the momentum carried over."""
    extremes: Floats
    """Since the last frame."""
    totals: Table
    in_flight: Floats
    """By landing slot and link: the flow, and under hard limits what was wanted beside it."""
    offers: Offers


class Tolls(NamedTuple):
    """What constraints add to the state. Where there are none the kernel gets None instead, and
    is compiled without their code."""

    shared: SharedTolls
    chains: ChainTolls
