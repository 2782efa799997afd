"""The compiled formulas of the maps in `dermviz.model.maps`."""

from typing import NamedTuple

import numpy as np

from dermviz.engine.compiling.decorators import compiled
from dermviz.model.maps import MAPS, Map

_KINDS = list(MAPS)
LINEAR = _KINDS.index("linear")
SATURATION = _KINDS.index("saturation")
SIGN = _KINDS.index("sign")
LOG_QUANTIZER = _KINDS.index("log_quantizer")
UNIFORM_QUANTIZER = _KINDS.index("uniform_quantizer")


class MapCode(NamedTuple):
    """A map's kind, and its parameters in the order in which its class declares them."""

    kind: int
    first: float = 0.0
    second: float = 0.0


def code_of(nonlinearity: Map) -> MapCode:
    return MapCode(_KINDS.index(nonlinearity.kind), *nonlinearity.parameters)


@compiled
def apply_map(g: MapCode, x: float) -> float:
    """g(x). Each formula acts on |x|, which makes every map odd, at the ties too."""
    size = abs(x)
    if size == 0.0:
        return 0.0
    if g.kind == SATURATION:
        size = min(size, g.first)
    elif g.kind == SIGN:
        logarithm = np.log(size)
        size = np.exp(g.first * logarithm) + np.exp(g.second * logarithm)
    elif g.kind == LOG_QUANTIZER:
        size = np.exp(g.first * np.rint(np.log(size) / g.first))
    elif g.kind == UNIFORM_QUANTIZER:
        size = g.first * np.rint(size / g.first)
    return size if x > 0 else -size
