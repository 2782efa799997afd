"""What it costs to bring enforced lines back within their limits after the loss of one."""

import math
import time
from collections.abc import Sequence

from dermviz.engine import optimum
from dermviz.model.errors import InputError
from dermviz.model.events import LineEvent
from dermviz.model.scenario import Scenario

# Two optima that differ by less than this share are equal but for the solver's rounding.
_ROUNDING = 1e-8


def redispatch_costs(
    scenario: Scenario, lines: Sequence[str], seconds: float = math.inf
) -> dict[str, float | None]:
    """By line id, the $/h by which the central optimum rises without that line.

    None means that no dispatch keeps the limits of the others. The scenario has no day and no
    events. It gives at least one line, and as many as `seconds` allows.
    """
    deadline, intact = time.monotonic() + seconds, optimum(scenario).cost
    found: dict[str, float | None] = {}
    for line in lines:
        opening = LineEvent(step=1, kind="open", line=line)
        try:
            cost = optimum(scenario.model_copy(update={"events": (opening,)})).cost
            found[line] = 0.0 if math.isclose(cost, intact, rel_tol=_ROUNDING) else cost - intact
        except InputError:
            found[line] = None
        if time.monotonic() >= deadline:
            break
    return found
