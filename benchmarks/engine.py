"""The engine against release b16624b, in turns: python -m benchmarks.engine [FOLDER | CASE.m]...

Without arguments it times a step. A folder's expected.json holds MATPOWER's `cost`, `lowest_price`
and `highest_price` by file name. A MATPOWER case is run as a day.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Protocol

import numpy as np

from benchmarks.checkout import ROOT, checked_out
from benchmarks.steps import two_hop_ring
from benchmarks.timing import met, print_table

RELEASE, ROUNDS = "b16624b", 7
SLOW_STEPS, FEWER_STEPS, SLOWER_STEP = 20_000, 10, 1.15
STEPS_BY_SIZE = {10: 300_000, 100: 100_000, 1_000: 10_000}
HARD = {"limits": {"kind": "hard"}, "step_rate": "auto"}
OPTIONS: dict[str, dict[str, Any]] = {
    "penalty": {},
    "with delay": {"delay": {"max": 5}, "step_rate": "auto"},
    "saturated": {"node_map": {"kind": "saturation"}},
    "hard": HARD,
    "hard, with momentum": HARD | {"momentum": 0.5},
    "hard, with delay and loss": HARD | {"delay": {"max": 5}, "loss": 0.2},
}


class Ask(Protocol):
    def __call__(self, **question: Any) -> dict[str, Any]: ...


@contextmanager
def _probe(root: Path) -> Iterator[Ask]:
    command = [sys.executable, "-c", (ROOT / "benchmarks" / "probe.py").read_text()]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=root, stdin=pipe, stdout=pipe, text=True) as process:

        def ask(**question: Any) -> dict[str, Any]:
            assert process.stdin and process.stdout
            print(json.dumps(question), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        for preset in ("starter", "paper-ring", "duck-curve"):
            ask(source=preset)
        yield ask


def _steps(both: list[Ask]) -> Iterator[tuple[object, ...]]:
    for name, settings in OPTIONS.items():
        ratios, apart = [], 0.0
        for size, steps in STEPS_BY_SIZE.items():
            data = two_hop_ring(size, steps=steps, **settings).to_data()
            turns = [[ask(source=data) for ask in both] for _ in range(ROUNDS)]
            then, now = np.min([[each["seconds"] for each in turn] for turn in turns], axis=0)
            ratios.append(now / then)
            apart = max(apart, np.abs(np.subtract(*(each["powers"] for each in turns[0]))).max())
        cells = (f"{ratio:.2f}" for ratio in ratios)
        yield name, *cells, met(max(ratios) <= SLOWER_STEP), f"{apart:.0e}"


def _lines(both: list[Ask], folder: Path) -> Iterator[tuple[object, ...]]:
    gains = []
    for name, known in json.loads((folder / "expected.json").read_text()).items():
        then, now = (ask(source=str((folder / name).resolve()), lines=True) for ask in both)
        gain, cost = then["settled"] / now["settled"], known.get("cost_with_shunts", known["cost"])
        gains += [gain] * (then["settled"] > SLOW_STEPS)
        apart = np.subtract(now["prices"], [known["lowest_price"], known["highest_price"]])
        gaps = f"{abs(now['cost'] / cost - 1):.0e}", f"{np.abs(apart).max():.0e}"
        steps = f"{then['settled']:,}", f"{now['settled']:,}"
        yield (
            Path(name).stem,
            *steps,
            f"{gain:.1f}×",
            f"{then['seconds'] / now['seconds']:.1f}×",
            *gaps,
        )
    mean = geometric_mean(gains or [1])
    yield (
        f"the {len(gains)} slow ones",
        "",
        "",
        f"{mean:.1f}× {met(mean >= FEWER_STEPS)}",
        "",
        "",
        "",
    )


def _day(both: list[Ask], case: Path) -> tuple[object, ...]:
    then, now = (ask(source=str(case.resolve()), lines=True, day=True) for ask in both)
    cells = (
        f"{each['settled'] or each['status']} in {each['seconds']:.1f} s" for each in (then, now)
    )
    gap = abs(now["cost"] / now["optimum"] - 1)
    return case.stem, *cells, f"{now['seconds'] / then['seconds']:.3f}", f"{gap:.0e}"


def main(paths: list[Path]) -> None:
    with ExitStack() as stack:
        roots = stack.enter_context(checked_out(RELEASE)), ROOT
        both = [stack.enter_context(_probe(root)) for root in roots]
        if not paths:
            header = ["limits", *(f"{size:,} units" for size in STEPS_BY_SIZE), "", "MW apart"]
            print_table("Time per step, now ÷ release", header, _steps(both))
        for folder in filter(Path.is_dir, paths):
            header = ["case", "release", "now", "fewer", "faster", "cost gap", "price gap"]
            print_table("Steps to settle with the lines enforced", header, _lines(both, folder))
        if cases := [path for path in paths if path.is_file()]:
            header = ["case", "release", "now", "time ratio", "cost gap"]
            print_table("Days on a grid", header, (_day(both, case) for case in cases))


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
