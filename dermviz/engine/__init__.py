"""What is computed from one scenario. The outer layers import from here, and from nowhere below.

Inside the engine a unit's state is its supply x = a·z, so a charging battery is a generator with
negative output and one set of formulas serves both. Results are given back as the user's z.
"""

from dermviz.engine.arrays import Floats
from dermviz.engine.compiling.decorators import compiled
from dermviz.engine.constraints.kinds import Chains, SharedRows
from dermviz.engine.constraints.line_limits import LineLimits
from dermviz.engine.constraints.ramps import Ramps
from dermviz.engine.constraints.rows import Rows
from dermviz.engine.kernel.maps import apply_map, code_of
from dermviz.engine.kernel.prices import EXACT, HARD, is_soft, prices_at
from dermviz.engine.kernel.residual import residual
from dermviz.engine.kernel.state import PRICE_LOW, SUPPLY_HIGH, SUPPLY_LOW
from dermviz.engine.kernel.watch import OUT_OF_WORK
from dermviz.engine.planning.bounds import (
    AUTO_FRACTION,
    RateBounds,
    automatic_rate,
    gain_of,
    momentum_lowers_rate,
    rate_bounds,
    safe_bound,
    stretch_rate,
)
from dermviz.engine.planning.plan import Plan, plan_for, prepare
from dermviz.engine.planning.settings import as_run
from dermviz.engine.planning.setup import Setup
from dermviz.engine.problem.fleet import Fleet, excess, fleet_at, share, unit_costs
from dermviz.engine.problem.lines import Lines
from dermviz.engine.problem.network import Network
from dermviz.engine.problem.physics import DCGrid
from dermviz.engine.problem.problem import Problem
from dermviz.engine.problem.spectrum import laplacian, largest_eigenvalue
from dermviz.engine.problem.tolerances import (
    COST_TOLERANCE,
    DAY_COST_TOLERANCE,
    LIMIT_TOLERANCE,
    tolerance_for,
)
from dermviz.engine.reference.choices import Choice, choose
from dermviz.engine.reference.integer import ONE, ZERO, IntegerProgramme
from dermviz.engine.reference.mixed_dispatch import MixedDispatch, Switches, typical_power
from dermviz.engine.reference.reference import Reference
from dermviz.engine.reference.refusal import Unmeetable
from dermviz.engine.reference.supply_curve import SupplyCurve
from dermviz.engine.results.day import DayResult, day_at, optimal_day
from dermviz.engine.results.grid import GridResult, LineResult, grid_frames, grid_result, overloads
from dermviz.engine.results.result import Optimum, Result, optimum
from dermviz.engine.results.stretch import StretchResult
from dermviz.engine.results.units import UnitResult, unit_results
from dermviz.engine.results.verdict import Status, last_swing
from dermviz.engine.solver.single_steps import single_steps
from dermviz.engine.solver.solver import Solver
from dermviz.engine.solver.stretch import StretchSolver

__all__ = [
    "AUTO_FRACTION",
    "COST_TOLERANCE",
    "DAY_COST_TOLERANCE",
    "EXACT",
    "HARD",
    "LIMIT_TOLERANCE",
    "ONE",
    "OUT_OF_WORK",
    "PRICE_LOW",
    "SUPPLY_HIGH",
    "SUPPLY_LOW",
    "ZERO",
    "Chains",
    "Choice",
    "DCGrid",
    "DayResult",
    "Fleet",
    "Floats",
    "GridResult",
    "IntegerProgramme",
    "LineLimits",
    "LineResult",
    "Lines",
    "MixedDispatch",
    "Network",
    "Optimum",
    "Plan",
    "Problem",
    "Ramps",
    "RateBounds",
    "Reference",
    "Result",
    "Rows",
    "Setup",
    "SharedRows",
    "Solver",
    "Status",
    "StretchResult",
    "StretchSolver",
    "SupplyCurve",
    "Switches",
    "UnitResult",
    "Unmeetable",
    "apply_map",
    "as_run",
    "automatic_rate",
    "choose",
    "code_of",
    "compiled",
    "day_at",
    "excess",
    "fleet_at",
    "gain_of",
    "grid_frames",
    "grid_result",
    "is_soft",
    "laplacian",
    "largest_eigenvalue",
    "last_swing",
    "momentum_lowers_rate",
    "optimal_day",
    "optimum",
    "overloads",
    "plan_for",
    "prepare",
    "prices_at",
    "rate_bounds",
    "residual",
    "safe_bound",
    "share",
    "single_steps",
    "stretch_rate",
    "tolerance_for",
    "typical_power",
    "unit_costs",
    "unit_results",
]  # fmt: skip
