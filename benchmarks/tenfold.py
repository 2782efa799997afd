"""What ten times the size costs, for a grid and for a profile: python -m benchmarks.tenfold"""

import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import dermviz
from benchmarks.steps import two_hop_ring
from benchmarks.timing import best_seconds, met, print_table

UNITS, BUSES, ROWS = 100, 300, 8_760
# Ten times the work, and some room for noise.
MOST = 15


def _on_a_grid(buses: int, *, enforce: bool) -> Callable[[], object]:
    """The lines of a ladder."""
    pairs = [(n, n + hop) for hop in (1, 2) for n in range(buses - hop)]
    lines = [
        {"id": n, "source": a, "target": b, "reactance": 0.1, "limit": 400}
        for n, (a, b) in enumerate(pairs)
    ]
    grid = {"buses": [{"id": n} for n in range(buses)], "lines": lines, "enforce": enforce}
    data = two_hop_ring(UNITS, steps=2_000, limits={"kind": "hard"}).to_data()
    units = [unit | {"bus": n * buses // UNITS} for n, unit in enumerate(data["units"])]
    return lambda: dermviz.simulate(dermviz.load(data | {"units": units, "grid": grid})).grid


def _from_a_series(folder: Path, rows: int) -> Callable[[], object]:
    hours = (datetime(2030, 1, 1) + timedelta(hours=n) for n in range(rows))
    path = folder / f"{rows}.csv"
    path.write_text("time,load\n" + "".join(f"{at},{300 + at.hour}\n" for at in hours))
    return partial(dermviz.load, "starter", profile=path, day="peak")


def _cost(job: Callable[[], object]) -> tuple[float, float]:
    job()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return best_seconds(job, repeats=2), peak


def _rows(folder: Path) -> Iterator[tuple[object, ...]]:
    jobs = {
        f"{BUSES} buses, lines shown": (partial(_on_a_grid, enforce=False), BUSES),
        f"{BUSES} buses, lines enforced": (partial(_on_a_grid, enforce=True), BUSES),
        f"{ROWS:,} rows of a profile": (partial(_from_a_series, folder), ROWS),
    }
    for name, (make, size) in jobs.items():
        (seconds, peak), (longer, higher) = _cost(make(size)), _cost(make(10 * size))
        ratios = longer / seconds, higher / peak
        yield name, f"{longer:.2f}", *(f"{each:.1f}×" for each in ratios), met(max(ratios) < MOST)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = "usual size", "s at ten times", "time", "memory", f"under {MOST}×"
        print_table("Ten times the size", header, _rows(Path(folder)))


if __name__ == "__main__":
    main()
