"""What the lines' limits cost."""

from dermviz.engine import LineLimits, Reference
from dermviz.model.errors import InputError
from dermviz.model.numbers import fixed


def congestion_cost(best: Reference) -> float:
    """The $/h by which the optimum within the lines exceeds the one that ignores them.

    Raises `InputError` if the limits cannot be met.
    """
    others = [type(each) for each in best.rows.constraints if not isinstance(each, LineLimits)]
    if LineLimits.applies(best.problem):
        return max(best.cost - Reference(best.problem, others).cost, 0.0)
    return max(Reference(best.problem, [*others, LineLimits]).cost - best.cost, 0.0)


def congestion_words(best: Reference) -> str:
    try:
        cost = congestion_cost(best)
    except InputError as unmet:
        return str(unmet).removesuffix(f" {LineLimits.advice}")
    if not round(cost, 2):
        return "The line limits add nothing to the least cost."
    amount, over = f"{fixed(cost)} $/h", ""
    if day := best.problem.day:
        amount, over = f"{fixed(cost * day.length)} $", f" over the {day.noun}"
    if LineLimits.applies(best.problem):
        return f"Congestion costs {amount}{over}."
    return f"Respecting the line limits would cost {amount} more{over}."
