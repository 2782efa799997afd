"""This tree against release b40c803, in turns within one run: python -m benchmarks.release"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from benchmarks.checkout import checked_out
from benchmarks.instance import READY, ROOT, Client, Instance, procfile_server
from benchmarks.page import first_visit, repaint_times
from benchmarks.steps import TARGETS
from benchmarks.timing import met, print_table
from tests.browser.dashboard import Dashboard, chromium

RELEASE = "b40c803"
ROUNDS, CHANGES = 5, 100
_FIRST_RUN = "import dermviz; dermviz.simulate(dermviz.load('starter'))"
# The release has the same function, on the same ring.
_SHORT_RUN = "from benchmarks.steps import engine_step; print(2e6 * engine_step({size}, 2_000))"


class Version(NamedTuple):
    root: Path
    server: Instance

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.server.port}/"


def _slider(browser: Any, preset: str, demand: float, version: Version) -> float:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    app = Dashboard(page, version.address).open(f"preset={preset}")
    # Another demand in each round, so that no answer is in the server's cache.
    times = repaint_times(app.set("demand", f"{demand + time.time() % 10:.4f}"))
    page.close()
    return median(times)


def _processor_time(version: Version) -> float:
    """Each on its own first example, by the route that its page uses."""
    client = Client(version.server.port, as_released=version.root != ROOT)
    scenario = client.ask("open", preset="starter")["scenario"]
    before = version.server.processor_seconds()
    for _ in range(CHANGES):
        client.finish("run", scenario=scenario | {"demand": 300 + time.time() % 10})
    return 1e3 * (version.server.processor_seconds() - before) / CHANGES


def _first_run(version: Version) -> float:
    with tempfile.TemporaryDirectory() as empty:
        began = time.perf_counter()
        command = [sys.executable, "-c", _FIRST_RUN]
        subprocess.run(command, cwd=version.root, env={"NUMBA_CACHE_DIR": empty}, check=True)
        return 1e3 * (time.perf_counter() - began)


def _short_run(size: int, version: Version) -> float:
    command = [sys.executable, "-c", _SHORT_RUN.format(size=size)]
    return float(subprocess.check_output(command, cwd=version.root))


def _rows(browser: Any, versions: list[Version], wanted: list[str]) -> Iterator[tuple[object, ...]]:
    measures: dict[str, tuple[Callable[[Version], float], int, float]] = {
        "first visit to first chart": (
            lambda each: first_visit(browser, each.address),
            ROUNDS,
            0.5,
        ),
        "slider to picture": (partial(_slider, browser, "starter", 300), ROUNDS, 0.5),
        "slider on IEEE 118": (partial(_slider, browser, "ieee118", 4242), ROUNDS, 1.2),
        "server's processor time for a change": (_processor_time, ROUNDS, 0.5),
        "empty cache to first run": (_first_run, 3, 1.0),
        **{
            f"2,000 steps of {size:,} units": (partial(_short_run, size), 3 * ROUNDS, 1.0)
            for size in TARGETS
        },
    }
    for name, (measure, rounds, target) in measures.items():
        if not wanted or any(word in name for word in wanted):
            turns = [[measure(each) for each in versions] for _ in range(rounds)]
            then, now = map(median, zip(*turns, strict=True))
            yield (
                name,
                f"{then:,.2f}",
                f"{now:,.2f}",
                f"{now / then:.2f}",
                target,
                met(now <= target * then),
            )


def main(wanted: list[str]) -> None:
    with ExitStack() as stack:
        folder = stack.enter_context(checked_out(RELEASE))
        versions = [
            Version(root, stack.enter_context(procfile_server(folder / f"{n}.log", root=root)))
            for n, root in enumerate((folder, ROOT))
        ]
        for version in versions:
            version.server.wait_for(READY)
        header = "measure", "release, ms", "now, ms", "ratio", "target", ""
        print_table(
            "Against the release", header, _rows(stack.enter_context(chromium()), versions, wanted)
        )


if __name__ == "__main__":
    main(sys.argv[1:])
