"""A few steps of a run in full: every unit's numbers, and what happens on every link."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, Network
from dermviz.engine.compiled import compiled
from dermviz.engine.hard.offers import allowed, make_offers
from dermviz.engine.kernel import Rules, State, delay_of, flow_of, is_up, signals_of, without_tolls
from dermviz.engine.nonlinear import apply_map
from dermviz.engine.prices import HARD
from dermviz.engine.stretch_run import StretchRun

# Rows of a step's exchanges: the gap between the prices as sent, the same after the node map, the
# paper's flow, that with the link's momentum, that within the offers, and the delay.
GAP, MAPPED, PLAIN, WANTED, FLOW, DELAY = range(6)
# In place of a delay.
LOST, RESTING = -1, -2


class CloseUp(NamedTuple):
    """By step from `first_step`. A step's exchanges are agreed at its prices."""

    first_step: int
    supply: Floats
    price: Floats
    sent: Floats
    """The prices after the link map."""
    exchanges: Floats


def close_up(stretch: StretchRun, last_step: int) -> CloseUp:
    """From where `stretch` stands up to `last_step`, which must not lie past its next event."""
    first, problem = stretch.step, stretch.problem
    branch = stretch.prolonged(last_step, frames=last_step - first + 2)
    sent, exchanges = [], []
    while True:
        sent.append(np.empty_like(branch.state.price))
        exchanges.append(np.empty((DELAY + 1, problem.trading.weight.size)))
        parts = problem.fleet, problem.trading, branch.rules, without_tolls(branch.state)
        _describe(*parts, branch.step, sent[-1], exchanges[-1])
        step = branch.step
        if not branch.finished:
            branch.advance(step + 1)
        if branch.step == step:
            return CloseUp(first, branch.supply, branch.prices, np.array(sent), np.array(exchanges))


@compiled
def _describe(
    fleet: Fleet, network: Network, rules: Rules, state: State, step: int, sent: Floats, out: Floats
) -> None:
    """What the kernel is about to do in this step, from the kernel's own parts."""
    hard, now = rules.barrier.kind == HARD, step % rules.switching
    signal = signals_of(rules, state.price, state.signal)
    for i in range(sent.size):
        sent[i] = signal[i]
    if hard:
        make_offers(fleet, state.offers, state.supply)
    for link in range(network.weight.size):
        i, j = network.source[link], network.target[link]
        out[GAP, link] = signal[j] - signal[i]
        out[MAPPED, link] = apply_map(rules.node_map, out[GAP, link])
        out[PLAIN, link] = wanted = flow = flow_of(network, rules, signal, link)
        if hard:
            offers = state.offers
            wanted += rules.momentum * offers.wanted[link]
            flow = allowed(offers.up, offers.down, i, j, network.weight[link], wanted)
        out[WANTED, link], out[FLOW, link] = wanted, flow
        if is_up(network, rules, state.turn, link, step, now):
            out[DELAY, link] = delay_of(network, rules, link, step)
        else:
            out[DELAY, link] = LOST if state.turn[link] == now else RESTING
