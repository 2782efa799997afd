"""A few steps of a run in full: every unit's numbers, and what happens on every link."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.kernel.describe import EXCHANGE, describe_step
from dermviz.engine.solver.stretch import StretchSolver


class SingleSteps(NamedTuple):
    """By step from `first_step`, and by unit or link. Exchanges are agreed at a step's prices."""

    first_step: int
    supply: Floats
    price: Floats
    sent: Floats
    """The prices after the link map."""
    exchanges: dict[str, Floats]
    """Each field of a `Deal`, and the delay, which is -1 if it is lost and -2 if the link rests."""


def single_steps(stretch: StretchSolver, last_step: int, period: int = 0) -> SingleSteps:
    """One period, from where `stretch` stands up to `last_step`, which is not past an event."""
    first, setup, links = stretch.step, stretch.setup, stretch.setup.trading.network
    branch = stretch.prolonged(last_step, frames=last_step - first + 2)
    sent, told, step = [], [], first - 1
    while branch.step > step:
        step = branch.step
        sent.append(np.empty(setup.problem.size))
        told.append(np.empty(links.weight.size, EXCHANGE))
        describe_step(setup.fleet, links, branch.rules, branch.state, step, sent[-1], told[-1])
        if not branch.finished:
            branch.advance(step + 1)
    shown, table = branch.result().during(period), np.array(told)
    exchanges = {name: setup.trading.by_link(table[name], period) for name in EXCHANGE.names or ()}
    for name in ("gap", "mapped", "delay"):
        exchanges[name] /= setup.trading.by_link(np.ones(links.weight.size), period)
    return SingleSteps(first, shown.supply, shown.prices, shown.mean_of(np.array(sent)), exchanges)
