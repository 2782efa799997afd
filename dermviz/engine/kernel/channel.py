"""The channel: which links are up in a step, and when what they agree lands."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Indices
from dermviz.engine.compiling.decorators import inlined

VARYING, FIXED, CONSTANT = range(3)
DELAY_KINDS = {"varying": VARYING, "fixed": FIXED, "constant": CONSTANT}


class Channel(NamedTuple):
    delay_kind: int
    max_delay: int
    loss: float
    switching: int
    seed: int
    number: Indices
    """By link, what decides its draws."""
    turn: Indices
    """By link, the step (modulo B) in which it is up."""


class Moment(NamedTuple):
    """The channel in one step. Exchanges in flight wait in τ + 1 slots, which are used in turn."""

    channel: Channel
    slot: int
    """The slot that lands in this step."""
    turn: int
    loss_draws: np.uint64
    delay_draws: np.uint64


@inlined
def is_perfect(channel: Channel) -> bool:
    return channel.max_delay == 0 and channel.loss == 0.0 and channel.switching == 1


@inlined
def moment_of(channel: Channel, step: int) -> Moment:
    seed, slot = _mix(np.uint64(channel.seed)), step % (channel.max_delay + 1)
    of_delays = _draw(seed, step if channel.delay_kind == VARYING else 0)
    return Moment(channel, slot, step % channel.switching, _draw(seed, step), of_delays)


@inlined
def is_resting(now: Moment, link: int) -> bool:
    return now.channel.switching > 1 and now.channel.turn[link] != now.turn


@inlined
def is_up(now: Moment, link: int) -> bool:
    if is_resting(now, link):
        return False
    if now.channel.loss == 0.0:
        return True
    low_bits = _draw(now.loss_draws, now.channel.number[link]) & np.uint64(0xFFFFFFFF)
    return bool(low_bits >= now.channel.loss * 2.0**32)


@inlined
def delay_of(now: Moment, link: int) -> int:
    """The steps after which this link's exchange lands."""
    if now.channel.delay_kind == CONSTANT:
        return now.channel.max_delay
    high_bits = _draw(now.delay_draws, now.channel.number[link]) >> np.uint64(32)
    return int(np.int64(high_bits * np.uint64(now.channel.max_delay + 1) >> np.uint64(32)))


@inlined
def landing_slot(now: Moment, link: int) -> int:
    landing, slots = now.slot + delay_of(now, link), now.channel.max_delay + 1
    return np.uint32(landing - slots if landing >= slots else landing)  # type: ignore[return-value]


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
