"""What a reader hands back."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from dermviz.model.errors import InputError
from dermviz.model.names import printable
from dermviz.model.numbers import rounded
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit

Quadratic = Literal["a", "c"]
_USUAL_LOADING = 0.6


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
    saved: bool = False
    """Whether the source was a whole scenario, whose settings are the user's own."""
    spare: tuple[Unit, ...] = ()
    """Those that a case has out of service. A profile that names one brings it in."""


class DemandNeeded(InputError):
    """The file describes a fleet but no demand. `low` and `high` are its range, in MW."""

    def __init__(self, low: float, high: float) -> None:
        super().__init__(low, high)
        self.low, self.high = low, high

    @property
    def usual(self) -> float:
        """A round demand well inside the range."""
        low, high = self.low if math.isfinite(self.low) else min(self.high, 0.0), self.high
        middle = (
            low + _USUAL_LOADING * (high - low) if math.isfinite(high) else 2 * max(low, 0) + 100
        )
        short = (math.copysign(rounded(abs(middle), digits), middle) for digits in (2, 4, 8))
        return next((each for each in short if low <= each <= high), middle)

    def __str__(self) -> str:
        span = f"{self.low:.10g} to {self.high:.10g} MW".replace("inf", "∞")
        return (
            f"The file gives no demand. The fleet's range is {span}: "
            "give a demand with --demand MW, or in the demand field on the page."
        )


class IsProfile(InputError):
    """The file holds load or availability over time, where units or links were expected."""

    def __str__(self) -> str:
        return super().__str__() or "This is a profile. Give it with --profile, beside the units."


@contextmanager
def refusing(message: str) -> Iterator[None]:
    """Other libraries warn, and let through whatever their parsing meets. This gives the message
    for any such fault, with its cause in place of {}."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(message.format(printable(str(error))[:200])) from None


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Puts the file's name before any refusal."""
    try:
        yield
    except DemandNeeded:
        raise
    except InputError as error:
        kind = IsProfile if isinstance(error, IsProfile) else InputError
        raise kind(f"{file or 'The file'}: {printable(str(error))}") from None
