"""What a call will take of memory and time, told from counts in its request before any work.

The rates are fitted to `python -m benchmarks.estimates`, which sets them against measurements.
"""

import base64
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.util import find_spec
from itertools import islice, repeat
from typing import Any, NamedTuple, Self

from dermviz.model.caps import MEGABYTE

# These read or write a scenario, but do not solve it.
_UNSOLVED_CALLS = {"open", "reshape", "import"}
_UNSOLVED_EXPORTS = ("scenario.json", "scenario.xlsx", "python")
_PERIODS_OF_A_NEW_DAY = 24
# A report holds plotly.js, in several copies on its way out. By then the largest solves are over.
_REPORT_MEGABYTES, _SHARE_WHILE_WRITING = 35, 0.8
# pandapower says what its file is in the first lines.
_HEAD_IN_BASE64 = 2000
COMMIT_ROUND_SECONDS = (2.0, 6.0, 12.0)
"""The time that each request of Commit may search for."""


class Estimate(NamedTuple):
    megabytes: float
    """The most that the call adds to the process."""
    seconds: float
    """Processor time to set up a run, which cannot be cut into slices."""


@dataclass(frozen=True)
class Size:
    """The counts that set a scenario's cost."""

    powers: int
    """One for each unit, and a second for each battery that loses energy."""
    segments: int
    """Of all cost curves. An export price puts a corner at 0."""
    chains: int
    """Ramp limits and capacities, each of which ties the periods together."""
    links: int
    delay: int
    grid_parts: int
    """Buses and lines."""
    enforced_lines: int
    periods: int
    stretches: int
    switchable: int
    """The units that Commit would switch."""
    concave: int
    """Periods and units in which an export price is above the price, which takes a MILP."""

    @classmethod
    def of(cls, scenario: Any) -> Self:
        """From JSON that has not been validated. What is malformed counts as absent, as it is
        refused before any work."""
        units, grid = _list(scenario, "units"), _field(scenario, "grid")
        periods, lines = len(_list(_field(scenario, "day"), "profile")), len(_list(grid, "lines"))

        def having(*fields: str) -> int:
            """The units that have any of these fields, which count in a day."""
            given = (any(_field(unit, name) is not None for name in fields) for unit in units)
            return sum(given) if periods else 0

        return cls(
            powers=len(units) + having("efficiency"),
            segments=sum(len(_list(unit, "curve")) for unit in units) + having("export_price"),
            chains=having("ramp", "ramp_down") + having("capacity"),
            links=len(_list(scenario, "links")),
            delay=_whole(_field(_field(scenario, "delay"), "max")),
            grid_parts=len(_list(grid, "buses")) + lines,
            enforced_lines=lines if _field(grid, "enforce") else 0,
            periods=max(periods, 1),
            stretches=1 + len({_whole(_field(each, "step")) for each in _list(scenario, "events")}),
            switchable=sum(_number(_field(unit, "min")) > 0 for unit in units),
            concave=sum(_concave_periods(unit, max(periods, 1)) for unit in units),
        )

    @property
    def is_programme(self) -> bool:
        """Whether the central optimum takes a quadratic programme, the largest piece of work."""
        return bool(self.chains or self.enforced_lines)

    @property
    def megabytes(self) -> float:
        """The rates are in bytes."""
        values = self.powers * self.periods * self.stretches
        # A larger run records fewer frames.
        record = min(20_000 * values, 5 * MEGABYTE + 2000 * values, 28 * MEGABYTE)
        run = record + 1380 * values + 5000 * self.periods * self.stretches
        scenario = 1700 * (self.powers + self.links + self.grid_parts)
        in_a_period = 40 * self.links * (self.delay + 1) + 220 * self.grid_parts
        if self.is_programme:
            in_a_period += 2100 * (self.powers + self.segments)
            in_a_period += 19 * self.enforced_lines * self.powers
        directions = bool(self.concave) * (12 * MEGABYTE + self._integer_bytes(self.concave))
        return 1 + (scenario + run + directions + in_a_period * self.periods) / MEGABYTE

    @property
    def megabytes_to_commit(self) -> float:
        """For a usual search. A long one can hold more, and is ended before the memory is full."""
        choices = self.switchable * self.periods * self.stretches + self.concave
        return max(self.megabytes, 45 + self._integer_bytes(choices) / MEGABYTE)

    def _integer_bytes(self, choices: int) -> int:
        in_a_period = 6000 * self.powers + 2000 * self.segments
        return 30_000 * choices + in_a_period * self.periods * self.stretches

    @property
    def seconds(self) -> float:
        """The rates are in microseconds."""
        in_a_period = 200 + 10 * (self.powers + self.links) + self.grid_parts
        if self.is_programme:
            in_a_period += 30 * (self.powers + self.chains) + 20 * self.segments
            in_a_period += self.enforced_lines * self.powers // 2
        return (in_a_period * self.periods + 25_000 * self.concave) * self.stretches / 1e6


PANDAPOWER = Estimate(megabytes=140, seconds=6)
"""Loading that library, which then stays in memory."""


def loads_pandapower(name: str, question: Any) -> bool:
    """Whether the call opens one of its files, where it is installed and not yet loaded."""
    for file in _list(question, "files") if name == "import" else ():
        with suppress(TypeError, ValueError):
            head = base64.b64decode(_field(file, "content")[:_HEAD_IN_BASE64])
            if b"pandapowerNet" in head.replace(b"\0", b""):
                return "pandapower" not in sys.modules and bool(find_spec("pandapower"))
    return False


def estimate(name: str, question: Any) -> Estimate:
    """For the call of this name. Its scenarios are solved one after another."""
    if loads_pandapower(name, question):
        return PANDAPOWER
    sizes = [_as_solved(name, question, each) for each in solved_scenarios(name, question)]
    if name == "commit" and sizes:
        return Estimate(sizes[0].megabytes_to_commit, max(COMMIT_ROUND_SECONDS))
    megabytes = max((size.megabytes for size in sizes), default=0)
    if name == "export" and _field(question, "kind") == "report":
        megabytes = max(megabytes, _REPORT_MEGABYTES + _SHARE_WHILE_WRITING * megabytes)
    return Estimate(megabytes, max((size.seconds for size in sizes), default=0))


def solved_scenarios(name: str, question: Any) -> Iterator[Any]:
    """Those in a request that the call solves, as they were sent."""
    saves = name == "export" and _field(question, "kind") in _UNSOLVED_EXPORTS
    resamples = name == "day" and _field(question, "change") == "periods"
    if not (name in _UNSOLVED_CALLS or saves or resamples):
        for holder in (question, *_list(question, "pins")):
            if scenario := _field(holder, "scenario"):
                yield scenario


def _as_solved(name: str, question: Any, scenario: Any) -> Size:
    if name == "day" and _field(question, "change") == "start" and isinstance(scenario, dict):
        given = (len(_list(unit, "available")) for unit in _list(scenario, "units"))
        size = Size.of(scenario | {"day": {"profile": [1]}})
        return replace(size, periods=max([_PERIODS_OF_A_NEW_DAY, *given]))
    return Size.of(scenario)


def _concave_periods(unit: Any, periods: int) -> int:
    if _field(unit, "export_price") is None:
        return 0
    selling, buying = (
        _list(unit, name) or repeat(_field(unit, name)) for name in ("export_price", "price")
    )
    pairs = islice(zip(selling, buying, strict=False), periods)
    return sum(_number(sold) > _number(bought) for sold, bought in pairs)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return 0.0


def _field(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, dict) else None


def _list(holder: Any, name: str) -> list[Any]:
    return value if isinstance(value := _field(holder, name), list) else []


def _whole(value: Any) -> int:
    """Validation takes a number that is written as text, too."""
    try:
        return min(max(int(float(value)), 0), 2**53)
    except (TypeError, ValueError, OverflowError):
        return 0
