"""Which units Commit switches, and the minimum times that it keeps."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import groupby
from typing import NamedTuple

from dermviz.model.day import Day
from dermviz.model.units import Unit

_BEFORE_COMMIT = ContextVar("before_commit", default=False)


def is_switchable(unit: Unit) -> bool:
    """Whether Commit decides when it is on."""
    return unit.role == "generator" and (unit.min or 0) > 0 and unit.available is None


def is_directable(unit: Unit) -> bool:
    """Whether Commit decides its direction by period. One direction for all periods is kept."""
    torn = unit.efficiency < 1 or unit.export_price is not None
    return torn and unit.direction not in ("supply", "take")


def undecided(unit: Unit) -> Unit:
    """The unit without what Commit decides."""
    changes: dict[str, object] = {"on": True} if is_switchable(unit) else {}
    if is_directable(unit):
        changes["direction"] = "either"
    return unit.model_copy(update=changes) if changes else unit


@contextmanager
def before_commit(committing: bool = True) -> Iterator[None]:
    """Within this, a scenario is valid if some choice of units might meet its demand."""
    token = _BEFORE_COMMIT.set(committing)
    try:
        yield
    finally:
        _BEFORE_COMMIT.reset(token)


def as_checked(units: Sequence[Unit]) -> list[Unit]:
    """The units whose range a demand must be in. Before Commit, those it switches may be off."""
    if not _BEFORE_COMMIT.get():
        return list(units)
    return [undecided(u).model_copy(update={"min": 0.0} if is_switchable(u) else {}) for u in units]


def periods_for(hours: float, day: Day | None) -> int:
    """The periods that a minimum time takes up: at least one, and at most all."""
    return max(math.ceil(min(hours / day.hours, day.periods) - 1e-9), 1) if day else 1


class ShortSpell(NamedTuple):
    """A unit is `on`, or off, for too few periods from the `first`."""

    unit: Unit
    on: bool
    first: int
    periods: int


def short_spells(units: Sequence[Unit], day: Day | None) -> Iterator[ShortSpell]:
    """Those that break a minimum time. A spell at either end of the day may go on beyond it."""
    for unit in units:
        if day and isinstance(unit.on, tuple):
            first = 0
            for on, spell in groupby(unit.on):
                periods, needed = len(list(spell)), unit.min_up if on else unit.min_down
                if 0 < first < day.periods - periods and periods < periods_for(needed, day):
                    yield ShortSpell(unit, on, first, periods)
                first += periods
