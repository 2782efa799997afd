"""The types of arrays that the engine passes around."""

from collections.abc import Collection
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Places = NDArray[np.intp]
Indices = NDArray[np.uint32]
"""Places for compiled code: unsigned, so that it needs no check for negative ones."""
Table = NDArray[Any]
"""An array whose entries have named fields."""


def indices(values: ArrayLike) -> Indices:
    return np.asarray(values, dtype=np.uint32)


def column(parts: Collection[object], field: str) -> Floats:
    """One field of every unit or link, with NaN where it is absent."""
    return np.fromiter(map(attrgetter(field), parts), float, len(parts))


def table_type(**fields: Any) -> np.dtype[Any]:
    """The type of a `Table` with these fields."""
    return np.dtype(list(fields.items()), align=True)
