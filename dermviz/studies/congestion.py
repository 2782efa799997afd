"""What the lines' limits cost."""

from dermviz.engine.problem import Market
from dermviz.engine.problem.day_market import DayMarket
from dermviz.engine.rows.central import EASE_THE_LINES
from dermviz.model.errors import InputError
from dermviz.model.numbers import fixed


def congestion_cost(market: Market) -> float:
    """The $/h by which the optimum within the lines exceeds the one that ignores them.

    Raises `InputError` if the limits cannot be met.
    """
    within = market.clearing if market.enforced else market.within_lines()
    free = market.ignoring_lines() if market.enforced else market.clearing
    return max(market.cost_of(within.supply()) - market.cost_of(free.supply()), 0.0)


def congestion_words(market: Market) -> str:
    try:
        cost = congestion_cost(market)
    except InputError as unmet:
        return str(unmet).removesuffix(f" {EASE_THE_LINES}")
    if not round(cost, 2):
        return "The line limits add nothing to the least cost."
    amount, over = f"{fixed(cost)} $/h", ""
    if isinstance(market, DayMarket):
        amount, over = f"{fixed(cost * market.day.length)} $", f" over the {market.day.noun}"
    if market.enforced:
        return f"Congestion costs {amount}{over}."
    return f"Respecting the line limits would cost {amount} more{over}."
