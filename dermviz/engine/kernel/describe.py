"""What happens on each link in a step, told by the algorithm's own stages."""

import numpy as np

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.compiling.decorators import compiled
from dermviz.engine.kernel.algorithm import Deal, agree, send, within_offers
from dermviz.engine.kernel.channel import delay_of, is_resting, is_up, moment_of
from dermviz.engine.kernel.offers import make_offers
from dermviz.engine.kernel.prices import HARD
from dermviz.engine.kernel.state import Rules, State
from dermviz.engine.problem.fleet import Fleet
from dermviz.engine.problem.network import Network

EXCHANGE = table_type(**dict.fromkeys(Deal._fields, float), delay=float)
# In place of a delay.
LOST, RESTING = -1, -2


@compiled
def describe_step(
    fleet: Fleet, network: Network, rules: Rules, state: State, step: int, sent: Floats, out: Table
) -> None:
    """Fill `sent` by power and `out` by link with what the algorithm is about to do."""
    hard, now = rules.limit_term.kind == HARD, moment_of(rules.channel, step)
    told = send(rules, state.price, state.sent)
    for i in range(sent.size):
        sent[i] = told[i]
    if hard:
        make_offers(fleet, state.offers, state.supply)
    for link in range(out.size):
        deal, one = agree(network, rules, sent, link, False), out[link]
        if hard:
            deal = within_offers(network, rules, state, link, deal)
        one["gap"], one["mapped"], one["plain"], one["wanted"], one["flow"] = deal
        down = RESTING if is_resting(now, link) else LOST
        one["delay"] = delay_of(now, link) if is_up(now, link) else down


@compiled
def asked_flows(network: Network, rules: Rules, steps: Floats, prices: Floats, out: Floats) -> None:
    """Fill `out`, by step and link, with the paper's flow at that step's prices; NaN where the
    link is down. `prices` is overwritten."""
    for row in range(steps.size):
        sent, now = send(rules, prices[row], prices[row]), moment_of(rules.channel, int(steps[row]))
        for link in range(network.weight.size):
            flow = agree(network, rules, sent, link, False).flow
            out[row, link] = flow if is_up(now, link) else np.nan
