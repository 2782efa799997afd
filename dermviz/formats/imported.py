"""What a reader hands back."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario

Quadratic = Literal["a", "c"]

_MOST_LISTED = 5


@dataclass(frozen=True)
class Imported:
    """A scenario, with what was read and what had to be assumed."""

    scenario: Scenario
    summary: str
    assumptions: tuple[str, ...] = ()
    quadratic: Quadratic | None = None
    """Which of a table's columns a and c became the quadratic term, if the table did not say."""
    no_grid: str = ""
    """Why a case's grid was left out, if it was."""


class DemandNeeded(InputError):
    """The file describes a fleet but no demand. `low` and `high` are its range, in MW."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__(low, high)
        self.low, self.high = low, high

    def __str__(self) -> str:
        span = f"{self.low:.10g} to {self.high:.10g} MW".replace("inf", "∞")
        return (
            f"The file gives no demand. The fleet's range is {span}: "
            "give a demand with --demand MW, or in the demand field on the page."
        )


class IsProfile(InputError):
    """The file holds load or availability over time, where units or links were expected."""

    def __str__(self) -> str:
        return (
            self.args[0]
            if self.args
            else "This is a profile. Give it with --profile, beside the units."
        )


def printable(text: str) -> str:
    """Text from a file or its name, made safe for a message."""
    return "".join(c if c.isprintable() else " " for c in text)


def quoted(value: object) -> str:
    text = str(value)
    return f'"{printable(text[:60])}{"…" if len(text) > 60 else ""}"'


def listed(names: Iterable[object]) -> str:
    """The first few names, and how many more there are."""
    found = list(names)
    more = f" and {len(found) - _MOST_LISTED:,} more" if len(found) > _MOST_LISTED else ""
    return ", ".join(map(quoted, found[:_MOST_LISTED])) + more
