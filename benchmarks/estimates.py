"""The host's estimates against measurements: python -m benchmarks.estimates [WORD]...

Each extreme scenario whose name has one of the words goes through the calls that need most, on
the Procfile's server. Linux keeps the worker's peak of resident memory, and lets it be reset.
"""

import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.extremes import EXTREMES
from benchmarks.instance import READY, Client, Instance, procfile_server
from benchmarks.timing import met, print_table
from dermviz import Scenario
from dermviz.web.hosting.estimates import estimate

# Memory does not grow with the steps, and a run that is cut short has its remedy searched too.
_STEPS_AFTER_THE_EVENTS = 400
_MOST_SLICES = 80
# So that nothing is refused, and estimates beyond a small host's room are checked as well.
_MEGABYTES = "4096"


def _calls(scenario: Scenario) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """A label, the call's name and its question."""
    yield "run", "run", {"view": "day" if scenario.day else "run"}
    if scenario.grid:
        yield "grid", "run", {"view": "grid"}
    if scenario.events:
        yield "events", "run", {"view": "events"}
    if scenario.day:
        yield "schedule", "export", {"kind": "schedule.xlsx"}
    yield "report", "export", {"kind": "report"}
    yield "tune", "tune", {}


def _megabytes(worker: Path, field: str) -> float:
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+)", (worker / "status").read_text())
    return int(kilobytes) * 1024 / 1e6


def _rows(server: Instance, title: str, scenario: Scenario) -> Iterator[tuple[object, ...]]:
    steps = max((event.step for event in scenario.events), default=0) + _STEPS_AFTER_THE_EVENTS
    worker, client = Path("/proc", str(server.process.children()[0].pid)), Client(server.port)
    for label, name, question in _calls(scenario):
        question["scenario"] = scenario.to_data() | {"steps": steps}
        (worker / "clear_refs").write_text("5")
        idle, slices = _megabytes(worker, "VmRSS"), []
        for _ in range(1 if name == "tune" else _MOST_SLICES):
            before = server.processor_seconds()
            answer = client.ask(name, **question)
            slices.append(server.processor_seconds() - before)
            if "error" in answer:
                raise RuntimeError(f"{title}, {label}: {answer['error']}")
            if answer["finished"]:
                break
        need, added = estimate(name, question), _megabytes(worker, "VmHWM") - idle
        # What stays, such as a library that was first used here, is part of the idle process.
        kept = max(_megabytes(worker, "VmRSS") - idle, 0)
        yield (
            f"{title}: {label}",
            *(f"{megabytes:.0f}" for megabytes in (idle, added, kept, need.megabytes)),
            *(f"{seconds:.2f}" for seconds in (slices[0], max(slices), need.seconds)),
            met(added - kept <= need.megabytes),
        )


def main(wanted: list[str]) -> None:
    titles = [title for title in EXTREMES if any(word in title for word in wanted or [""])]
    header = ("call", "idle MB", "added", "kept", "estimate", "first s", "longest", "estimate", "")
    with (
        tempfile.TemporaryDirectory() as folder,
        procfile_server(Path(folder, "log"), DERMVIZ_MEMORY_MB=_MEGABYTES) as server,
    ):
        server.wait_for(READY)
        rows = (row for title in titles for row in _rows(server, title, EXTREMES[title]()))
        print_table("Estimates for admission", header, rows)


if __name__ == "__main__":
    main(sys.argv[1:])
