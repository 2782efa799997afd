"""The Run and Prices views."""

from typing import Any

from dermviz.figures.look import Look
from dermviz.figures.run_charts import power_figure, price_figure, residual_figure
from dermviz.figures.study_charts import merit_figure
from dermviz.run import Run
from dermviz.web.calls import Answer
from dermviz.web.widgets import chart, checkbox, data, slot


def run_layout() -> list[Any]:
    balance = [
        "Generators solid, batteries dashed. The thick line, the weighted average "
        "(net supply ÷ units), ",
        slot("average"),
        ". The largest balance error is ",
        slot("balance_error", "strong"),
        ".",
    ]
    return [
        chart("power", "Powers", balance, _log_steps(), of_a_period=True),
        chart(
            "residual", "Cost residual", ["How far the cost is above ", slot("residual_of"), "."]
        ),
    ]


def prices_layout() -> list[Any]:
    agree = "A price is what a unit's next MW costs. Dear units hand power to cheap neighbours."
    merit = "What the fleet offers at each price. Lines and ramps aside, it clears at the optimum."
    return [
        chart("price", "Prices", agree, _log_steps(), of_a_period=True),
        chart("merit", "Merit order", merit, of_a_period=True),
    ]


def _log_steps() -> Any:
    return checkbox("log steps", **data(option="logSteps"))


def run_view(run: Run, log_steps: bool, look: Look) -> Answer:
    power, residual = power_figure(run, log_steps, look), residual_figure(run, look)
    return {"figures": {"power": power, "residual": residual}}


def prices_view(run: Run, log_steps: bool, look: Look) -> Answer:
    merit = merit_figure(run.last)
    return {"figures": {"price": price_figure(run, log_steps, look), "merit": merit}}
