"""The nonlinearities g(x), each with the analysis that the step-rate bounds need.

All are odd, so the analysis takes a range of magnitudes 0 <= low <= high. The compiled formulas
are in `dermviz.engine.kernel.maps`. The page builds its controls from the fields declared here.
"""

import math
from typing import Annotated, ClassVar, Literal, get_args

from pydantic import Field

from dermviz.model.fields import Finite, Frozen, Positive


class Map(Frozen):
    title: ClassVar[str]
    summary: ClassVar[str]
    jumps: ClassVar[bool] = False
    kind: str

    @property
    def parameters(self) -> tuple[float, ...]:
        return tuple(value for name, value in vars(self).items() if name != "kind")

    def sector(self, low: float, high: float) -> tuple[float, float]:
        """κ and K: the infimum and supremum of g(x)/x over the range."""
        raise NotImplementedError

    def steepest(self, low: float, high: float) -> float:
        """An upper bound on g'(x) over the range; for a map that jumps, its overall trend."""
        return 1.0

    def blind_spot(self, values: str) -> str | None:
        """Why unequal `values` can look equal through this map, if they can."""
        return None


class Linear(Map):
    title = "Linear"
    summary = "Passes the value on unchanged."
    kind: Literal["linear"] = "linear"

    def sector(self, low: float, high: float) -> tuple[float, float]:
        return 1.0, 1.0


class Saturation(Map):
    title = "Saturation"
    summary = "Caps the value at a level."
    kind: Literal["saturation"] = "saturation"
    level: Positive = Field(1.0, title="Level", description="The cap, in $/MWh.")

    def sector(self, low: float, high: float) -> tuple[float, float]:
        return self.level / max(high, self.level), self.level / max(low, self.level)

    def blind_spot(self, values: str) -> str:
        return f"all {values} above the saturation level of {self.level:g} $/MWh look equal"


def _power(x: float, exponent: float) -> float:
    try:
        return x**exponent
    except OverflowError:
        return math.inf


class Sign(Map):
    title = "Sign-based"
    summary = "Boosts small and large values."
    kind: Literal["sign"] = "sign"
    mu1: Finite = Field(0.5, gt=0, lt=1, title="μ1", description="Between 0 and 1.")
    mu2: Finite = Field(1.1, gt=1, le=5, title="μ2", description="Above 1, up to 5.")

    def _ratio(self, x: float) -> float:
        return math.inf if x == 0 else _power(x, self.mu1 - 1) + _power(x, self.mu2 - 1)

    def _slope(self, x: float) -> float:
        if x == 0:
            return math.inf
        return self.mu1 * _power(x, self.mu1 - 1) + self.mu2 * _power(x, self.mu2 - 1)

    def sector(self, low: float, high: float) -> tuple[float, float]:
        # The ratio falls, then rises; logarithms keep the turning point from overflowing.
        log_turn = math.log((1 - self.mu1) / (self.mu2 - 1)) / (self.mu2 - self.mu1)
        lowest = min(max(math.exp(min(log_turn, 700)), low), high)
        return self._ratio(lowest), max(self._ratio(low), self._ratio(high))

    def steepest(self, low: float, high: float) -> float:
        return max(self._slope(low), self._slope(high))


class LogQuantizer(Map):
    title = "Log quantiser"
    summary = "Rounds the value to a relative precision."
    jumps = True
    kind: Literal["log_quantizer"] = "log_quantizer"
    resolution: Positive = Field(
        0.1, le=10, title="Resolution", description="0.1 gives bins about 10% wide."
    )

    def sector(self, low: float, high: float) -> tuple[float, float]:
        width = self.resolution
        if low > 0 and math.isfinite(high):
            first, last = (math.floor(math.log(x) / width + 0.5) for x in (low, high))
            if first == last:
                return math.exp(first * width) / high, math.exp(first * width) / low
        return math.exp(-width / 2), math.exp(width / 2)

    def steepest(self, low: float, high: float) -> float:
        return math.exp(self.resolution / 2)

    def blind_spot(self, values: str) -> str:
        return f"{values} in one bin of the quantiser (resolution {self.resolution:g}) look equal"


class UniformQuantizer(Map):
    title = "Uniform quantiser"
    summary = "Rounds the value to a fixed grid."
    jumps = True
    kind: Literal["uniform_quantizer"] = "uniform_quantizer"
    resolution: Positive = Field(0.1, title="Resolution", description="The grid, in $/MWh.")

    def sector(self, low: float, high: float) -> tuple[float, float]:
        first = math.floor(low / self.resolution + 0.5)
        level, edge = first * self.resolution, (first + 0.5) * self.resolution
        at_low = level / low if first else 0.0
        if high < edge:
            return (level / high if first else 0.0), at_low
        # The ratio swings most at the first bin edge in the range.
        return level / edge, max(at_low, (level + self.resolution) / edge)

    def blind_spot(self, values: str) -> str:
        return f"{values} in one {self.resolution:g} $/MWh bin of the quantiser look equal"


_Maps = Linear | Saturation | Sign | LogQuantizer | UniformQuantizer
AnyMap = Annotated[_Maps, Field(discriminator="kind")]
MAPS: dict[str, type[Map]] = {cls.model_fields["kind"].default: cls for cls in get_args(_Maps)}
