"""A table of text, for the report, the terminal and the page alike."""

from dataclasses import dataclass

from dermviz.model.numbers import duration, fixed
from dermviz.model.scenario import Scenario

NOTHING = "–"


@dataclass(frozen=True)
class Table:
    """`align` has "<" for each column of words and ">" for each of numbers.

    A cell or a heading may have several lines.
    """

    title: str
    header: tuple[str, ...]
    align: str
    rows: list[tuple[str, ...]]
    notes: tuple[str, ...] = ()


def facts(title: str, rows: dict[str, str], *notes: str) -> Table:
    return Table(title, (), "<<", list(rows.items()), tuple(filter(None, notes)))


def signed(value: float, decimals: int = 2) -> str:
    return f"{'+' if round(value, decimals) > 0 else ''}{fixed(value, decimals)}"


def rounded(number: float | None, decimals: int = 2) -> str:
    return NOTHING if number is None else fixed(number, decimals)


def bus_labels(scenario: Scenario) -> dict[str, str]:
    """By id, how each bus is listed: with its name, if it has one."""
    buses = scenario.grid.buses if scenario.grid else ()
    return {bus.id: f"{bus.id} ({bus.name})" if bus.name else bus.id for bus in buses}


def with_time(scenario: Scenario, text: str, steps: int, gap: str = " ") -> str:
    """`text`, and how long these steps take where the scenario says so."""
    seconds = scenario.step_seconds
    return f"{text}{gap}({duration(steps * seconds)})" if seconds else text
