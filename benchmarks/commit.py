"""Commit against known costs: python -m benchmarks.commit FOLDER

FOLDER holds operations/commit-*.json and rts/, each with its expected.json. The RTS-GMLC day is
run as a whole command in a process of its own, which is timed against its MILP alone.
"""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import dermviz
from benchmarks.timing import best_seconds, met, print_table
from dermviz.engine import choose
from dermviz.search.commit import GAP, SECONDS
from dermviz.search.commit_programme import CommitProgramme
from dermviz.sources import read_source
from dermviz.warm_up import warm_up

MOST_ABOVE, MOST_FROM_RTS, MOST_TIMES_THE_MILP = 0.01, 0.015, 3.0
RTS_DAY = "2020-07-15"


def _broken_times(scenario: dermviz.Scenario, on: dict[str, list[bool]]) -> int:
    """Counted from the run's own schedule, with none of the product's code."""
    assert scenario.day
    broken = 0
    for unit in scenario.units:
        spells = [(state, len(list(spell))) for state, spell in groupby(on.get(unit.id, []))]
        for state, periods in spells[1:-1]:
            broken += periods * scenario.day.hours < (unit.min_up if state else unit.min_down)
    return broken


def _cases(folder: Path) -> Iterator[tuple[object, ...]]:
    expected = json.loads((folder / "expected.json").read_text())
    for path in sorted(folder.glob("commit-*.json")):
        start = time.process_time()
        chosen = dermviz.commit(dermviz.load(path))
        seconds, run = time.process_time() - start, dermviz.simulate(chosen.scenario)
        assert run.day
        above = run.day.cost / expected[path.name]["committed_cost"] - 1
        broken = _broken_times(run.scenario, run.day.on)
        yield (
            *(path.stem, f"{run.day.cost:,.0f}", f"{above:+.3%}", f"{chosen.gap:.2%}", broken),
            *(f"{seconds:.1f}", run.status),
            met(run.status == "converged" and abs(above) <= MOST_ABOVE and not broken),
        )


def _rts(folder: Path) -> Iterator[tuple[object, ...]]:
    case, profiles = folder / "RTS_GMLC.m", sorted(folder.glob("DAY_AHEAD_*.csv"))
    given = read_source(case, lines=True, profile=profiles, day=RTS_DAY).scenario
    model = CommitProgramme(given)
    alone = best_seconds(
        lambda: choose(model.parts, GAP, SECONDS, model.start_from(given.units)), 1
    )
    command = [sys.executable, "-m", "dermviz", "run", case, "--lines", "--commit", "--json"]
    command += ["--day", RTS_DAY, *(f"--profile={path}" for path in profiles)]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    run = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    whole = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    known = json.loads((folder / "expected.json").read_text())[RTS_DAY]["committed_cost"]
    above, broken = run["day"]["cost"] / known - 1, _broken_times(given, run["day"]["on"])
    right = run["status"] == "converged" and abs(above) <= MOST_FROM_RTS and not broken
    yield (
        *(f"{run['day']['cost']:,.0f}", f"{above:+.2%}", run["status"], f"{run['steps']:,}"),
        *(met(right), f"{alone:.1f}", f"{whole:.1f}", f"{whole / alone:.2f}"),
        met(whole <= MOST_TIMES_THE_MILP * alone),
    )


def main(folder: Path) -> None:
    warm_up()
    header = ("case", "$", "from known", "gap", "times broken", "Commit s", "run", "target")
    print_table(f"The target is {MOST_ABOVE:.0%}", header, _cases(folder / "operations"))
    print_table(
        f"RTS-GMLC on {RTS_DAY}; the targets are {MOST_FROM_RTS:.1%} and {MOST_TIMES_THE_MILP:g} ×",
        ("$", "from known", "run", "steps", "target", "MILP s", "command s", "ratio", "target"),
        _rts(folder / "rts"),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
