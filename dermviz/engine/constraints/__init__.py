"""The limits that span several powers. A new kind is a module here, and a line in `KINDS`."""

from dermviz.engine.constraints.kinds import Constraint
from dermviz.engine.constraints.line_limits import LineLimits
from dermviz.engine.constraints.ramps import Ramps
from dermviz.engine.constraints.stored_energy import StoredEnergy

KINDS: list[type[Constraint]] = [
    LineLimits,
    StoredEnergy,
    Ramps,
]
