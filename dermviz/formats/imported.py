"""What a reader hands back."""

from dataclasses import dataclass
from typing import Literal

from dermviz.model.errors import InputError
from dermviz.model.names import listed as listed
from dermviz.model.names import printable as printable
from dermviz.model.names import quoted as quoted
from dermviz.model.scenario import Scenario

Quadratic = Literal["a", "c"]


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
