"""The steps that Tune saves on public grid cases of 20 units or more.

python -m benchmarks.tuning FOLDER...    folders of MATPOWER files; without one, the IEEE presets
"""

import time
from statistics import geometric_mean

import dermviz
from benchmarks.cases import scenarios
from benchmarks.timing import met, print_table
from dermviz.warm_up import warm_up

FEWEST_UNITS, TARGET = 20, 4


def main() -> None:
    warm_up()
    rows, ratios = [], []
    for name, scenario in scenarios():
        if len(scenario.units) < FEWEST_UNITS:
            continue
        began = time.thread_time()
        tuned = dermviz.tune(scenario).scenario
        seconds = time.thread_time() - began
        variants = scenario.replace(limits={"kind": "exact"}), scenario, tuned
        exact, hard, fast = (dermviz.simulate(each).steps_to_settle for each in variants)
        # A case that starts at its optimum has nothing to save.
        ratios.append(exact / fast if exact else 1.0)
        steps = (f"{each:,}" for each in (exact, hard, fast))
        rows.append((name, len(scenario.units), *steps, f"{ratios[-1]:.1f}×", f"{seconds:.2f}"))
    header = (
        "case",
        "units",
        "exact",
        "hard",
        "hard, tuned",
        "fewer than exact",
        "seconds to tune",
    )
    print_table("Steps to settle", header, rows)
    mean = geometric_mean(ratios)
    print(f"\nGeometric mean {mean:.1f}×; the target is {TARGET}×: {met(mean >= TARGET)}")


if __name__ == "__main__":
    main()
