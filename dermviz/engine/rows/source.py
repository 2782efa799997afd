"""What a builder of rows provides."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats


class RowSource(Protocol):
    """A is dense and can be large, so only the rows that are asked for are made."""

    names: Sequence[str]
    lower: Floats
    upper: Floats

    def values(self, supply: Floats) -> Floats:
        """A·x + b."""

    def matrix(self, rows: NDArray[np.integer]) -> Floats:
        """These rows of A."""


def excess_of(source: RowSource, supply: Floats) -> Floats:
    """How far each row is outside its limits; negative inside them."""
    values = source.values(supply)
    return np.maximum(values - source.upper, source.lower - values)
