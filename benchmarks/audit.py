"""Whether what is said about a troubled run is true: its verdict, and its remedy.

python -m benchmarks.audit [COUNT]       the first COUNT seeds; 1,000 by default
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import dermviz
from benchmarks.timing import met, print_table
from benchmarks.troubled import sound, troubled
from dermviz.model.caps import LOCAL
from dermviz.warm_up import warm_up

LONGER = 20


class Finding(NamedTuple):
    seed: int
    status: str
    later: str | None
    """The verdict of a run 20 times as long, if this one is stalled or oscillating."""
    remedied: str | None
    """The verdict with the remedy, if there is one."""
    by_default: str
    """The verdict of the same fleet and network without the troubles."""


def audit(seed: int) -> Finding:
    scenario = troubled(seed)
    run, later, remedied = dermviz.simulate(scenario), None, None
    if run.status in ("stalled", "oscillating"):
        steps = min(LONGER * run.steps, LOCAL.steps)
        later = dermviz.simulate(scenario.replace(steps=steps)).status
    if run.remedy:
        remedied = dermviz.simulate(scenario.replace(**run.remedy.changes)).status
    return Finding(seed, run.status, later, remedied, dermviz.simulate(sound(seed)).status)


def rates(findings: list[Finding]) -> dict[str, tuple[list[int], int, float]]:
    """For each claim: the seeds that fail it, how many it applies to, and the share to hold."""
    failing = [each for each in findings if each.status != "converged"]
    claims = {
        "a remedy that is offered converges": (
            {each.seed: each.remedied == "converged" for each in failing if each.remedied},
            1.0,
        ),
        "a run that does not converge gets a remedy": (
            {each.seed: bool(each.remedied) for each in failing},
            0.9,
        ),
        f"stalled or oscillating stands in a run {LONGER} times as long": (
            {each.seed: each.later == each.status for each in failing if each.later},
            0.98,
        ),
        "default settings converge": (
            {each.seed: each.by_default == "converged" for each in findings},
            1.0,
        ),
    }
    return {
        claim: ([seed for seed, held in by_seed.items() if not held], len(by_seed), target)
        for claim, (by_seed, target) in claims.items()
    }


def main() -> None:
    warm_up()
    with ProcessPoolExecutor() as pool:
        findings = list(pool.map(audit, range(int(sys.argv[1]) if sys.argv[1:] else 1_000)))
    rows = []
    for claim, (failed, total, target) in rates(findings).items():
        share = 1 - len(failed) / total
        held = f"{total - len(failed)} of {total}, {share:.1%}"
        rows.append((claim, held, f"{target:.0%} {met(share >= target)}", failed[:12]))
    print_table("Random troubled scenarios", ("claim", "holds", "target", "failing seeds"), rows)


if __name__ == "__main__":
    main()
