"""PyPSA chooses the level at which a cyclic store starts and ends. dermviz needs it as a number."""

from dermviz.engine import Problem, Reference
from dermviz.formats.draft import Draft
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError

# Each of some forty trials solves the day, so only a site's size is searched.
_MOST_VALUES = 1_500
_PRECISION = 1e-7


def start_at_best_level(draft: Draft, id: str, caps: Caps) -> bool:
    """Gives this battery the stored energy that makes the day cheapest. False if it cannot."""
    from scipy.optimize import minimize_scalar

    units, grid = draft.data["units"], draft.data.get("grid")
    at = next(n for n, unit in enumerate(units) if unit.id == id)
    size = len(draft.data["day"]["profile"]) * (len(units) + (len(grid.lines) if grid else 0))
    if size > _MOST_VALUES or not (capacity := units[at].capacity):
        return False

    def starting(share: float) -> list[object]:
        battery = units[at].model_copy(update={"stored": float(share) * capacity})
        return [*units[:at], battery, *units[at + 1 :]]

    def cost(share: float) -> float:
        return Reference(Problem(scenario.replace(units=starting(share)).stretches()[0])).cost

    try:
        scenario = draft.finish("", None, caps).scenario
        scenario = scenario.with_lines(True) if grid and grid.lines else scenario
        # The least cost is convex in the level.
        found = minimize_scalar(cost, bounds=(0, 1), options={"xatol": _PRECISION})
    except InputError:
        return False
    draft.data["units"] = starting(round(found.x, 6))
    return True
