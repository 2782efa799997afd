"""A class of users on one instance, started by the Procfile's command on loopback."""

import os
import random
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil
import requests

from benchmarks.extremes import week_of_batteries
from benchmarks.instance import READY, Client, Instance, procfile_server
from benchmarks.lines import largest_grid
from benchmarks.steps import two_hop_ring
from benchmarks.timing import met, print_table
from dermviz.model.caps import PAGE
from dermviz.presets import DEFAULT_PRESET, load_preset

USERS, MANY_USERS, EVERY_SECONDS, CLASS_SECONDS, BESIDE_SECONDS = 50, 200, 2, 60, 20
# The share of a core that a small plan gets, and the sizes of class to try on it.
PLANS = {0.1: (10, 15, 20), 0.5: (60, 75)}
# Linux gives a capped container its share of each period of this length.
QUOTA_SECONDS = 0.1
HEAVY_USERS, WEEK_USERS = 8, 6
DAY_USERS, DAY_EVERY_SECONDS, MOST_DAY_P95_MS = 30, 3, 2000
PRESETS = (DEFAULT_PRESET, "paper-ring", "paper-batteries", "paper-delay", "ieee39")
MOST_CHANGE_MS, MOST_P95_MS, MOST_MB, INSTANCE_MB, FLAT_MB = 30, 500, 400, 512, 10
# As in assets/js/core/server.js.
ATTEMPTS, RETRY_SECONDS = 4, 0.7
MOST_WAIT_SECONDS = 180

Row = tuple[object, ...]


@dataclass
class Tally:
    milliseconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    attempt_seconds: list[float] = field(default_factory=list)

    @property
    def p95(self) -> float:
        return float(np.percentile(self.milliseconds, 95))

    def time(self, call: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        """Make a call, and repeat it as the page does if the server is away or busy."""
        start = time.perf_counter()
        failures = 0
        while failures < ATTEMPTS and time.perf_counter() - start < MOST_WAIT_SECONDS:
            sent = time.perf_counter()
            try:
                answer = call()
                break
            except requests.RequestException as error:
                answer = {"error": repr(error)}
                failures += error.response is None or "Retry-After" not in error.response.headers
            finally:
                self.attempt_seconds.append(time.perf_counter() - sent)
            time.sleep(RETRY_SECONDS)
        self.milliseconds.append(1e3 * (time.perf_counter() - start))
        if "error" in answer:
            self.errors.append(answer["error"])
        return answer


def _changed(preset: str) -> dict[str, Any]:
    """A scenario that no one has asked for before."""
    scenario = load_preset(preset).to_data()
    return scenario | {"demand": scenario["demand"] * random.uniform(0.9, 1)}


class Habit(NamedTuple):
    """What the users of a class have open, and how often each changes its demand."""

    presets: Sequence[str] = PRESETS
    every_seconds: float = EVERY_SECONDS
    view: str = "run"


_USUAL = Habit()


def _user(port: int, tally: Tally, seconds: float, users: int, habit: Habit, number: int) -> None:
    client, start, every = Client(port), time.monotonic(), habit.every_seconds
    due = every * number / users
    while due < seconds:
        time.sleep(max(start + due - time.monotonic(), 0))
        scenario = _changed(habit.presets[number % len(habit.presets)])
        tally.time(partial(client.finish, "run", scenario=scenario, view=habit.view))
        # Changes made during a wait go as one.
        due += every * (1 + (time.monotonic() - start - due) // every)


def _class(server: Instance, seconds: float, users: int = USERS, habit: Habit = _USUAL) -> Tally:
    tally = Tally()
    with ThreadPoolExecutor(users) as pool:
        list(pool.map(partial(_user, server.port, tally, seconds, users, habit), range(users)))
    return tally


@contextmanager
def _repeating(jobs: Sequence[Callable[[], object]]) -> Iterator[None]:
    done = threading.Event()

    def repeat(job: Callable[[], object]) -> None:
        while not done.is_set():
            job()

    with ThreadPoolExecutor(len(jobs)) as pool:
        ends = pool.map(repeat, jobs)
        try:
            yield
        finally:
            done.set()
        list(ends)


@contextmanager
def _memory(server: Instance) -> Iterator[list[float]]:
    samples: list[float] = []

    def sample() -> None:
        samples.append(server.megabytes())
        time.sleep(0.05)

    with _repeating([sample]):
        yield samples


@contextmanager
def _capped(server: Instance, share: float) -> Iterator[None]:
    """Stops the worker for the rest of each period once it has used its share, as a host does."""
    (worker,) = server.process.children()
    clock = (~worker.pid << 3) | 2  # Linux's clock for the processor time of another process.
    allowed = time.clock_gettime(clock)

    def one_period() -> None:
        nonlocal allowed
        end = time.monotonic() + QUOTA_SECONDS
        allowed = min(allowed, time.clock_gettime(clock)) + share * QUOTA_SECONDS
        while time.clock_gettime(clock) < allowed and time.monotonic() < end:
            time.sleep(0.001)
        if (rest := end - time.monotonic()) > 0:
            worker.suspend()
            time.sleep(rest)
            worker.resume()

    with _repeating([one_period]):
        yield


@contextmanager
def _on_one_core(server: Instance) -> Iterator[None]:
    """The worker and these clients share one core. Threads that start later inherit it."""
    (worker,) = server.process.children()
    cores = os.sched_getaffinity(0)

    def allow(allowed: set[int]) -> None:
        for thread in (*worker.threads(), *psutil.Process().threads()):
            with suppress(ProcessLookupError):
                os.sched_setaffinity(thread.id, allowed)

    allow({max(cores)})
    try:
        yield
    finally:
        allow(cores)


def _under(what: str, value: float, most: float) -> Row:
    return what, f"{value:,.0f}", f"under {most}", met(value < most)


def _errors(who: str, tally: Tally) -> Row:
    errors = len(tally.errors)
    return f"{who}: errors in {len(tally.milliseconds):,} calls", errors, 0, met(not errors)


def _class_rows(who: str, tally: Tally) -> Iterator[Row]:
    yield _errors(who, tally)
    yield f"{who}: median ms", f"{np.median(tally.milliseconds):.0f}", "", ""
    yield _under(f"{who}: p95 ms", tally.p95, MOST_P95_MS)


def _one_change(server: Instance) -> Iterator[Row]:
    client, tally = Client(server.port), Tally()
    for _ in range(50):
        tally.time(partial(client.finish, "run", scenario=_changed(DEFAULT_PRESET)))
    median = float(np.median(tally.milliseconds))
    yield _under("one change of the default scenario: median ms", median, MOST_CHANGE_MS)


def _many_users(server: Instance) -> Iterator[Row]:
    for users in (3 * MANY_USERS // 4, MANY_USERS):
        with _memory(server) as samples:
            tally = _class(server, CLASS_SECONDS / 2, users)
        yield from _class_rows(f"{users} users", tally)
        yield _under("peak MB of all processes", max(samples), MOST_MB)


def _small_plans(server: Instance) -> Iterator[Row]:
    for share, sizes in PLANS.items():
        for users in sizes:
            with _capped(server, share):
                tally = _class(server, BESIDE_SECONDS, users)
            yield from _class_rows(f"{users} users on {share} of a core", tally)


def _whole_class(server: Instance) -> Iterator[Row]:
    (killer := threading.Timer(CLASS_SECONDS / 2, server.kill_worker)).start()
    with _memory(server) as samples:
        tally = _class(server, CLASS_SECONDS)
    killer.join()
    yield from _class_rows(f"{USERS} users, worker killed", tally)
    yield "longest wait, for the new worker: ms", f"{max(tally.milliseconds):,.0f}", "", ""
    yield _under("peak MB of all processes", max(samples), MOST_MB)
    before = server.megabytes()
    yield from _class_rows(f"{USERS} users, undisturbed", _class(server, CLASS_SECONDS / 2))
    yield _under("growth in MB during that", server.megabytes() - before, FLAT_MB)


def _duck_curve(server: Instance) -> Iterator[Row]:
    for view in ("run", "day"):
        habit, before = Habit(["duck-curve"], DAY_EVERY_SECONDS, view), server.processor_seconds()
        with _on_one_core(server):
            tally = _class(server, CLASS_SECONDS / 2, DAY_USERS, habit)
        who, served = f"{DAY_USERS} on the duck curve, {view} view", len(tally.milliseconds)
        made = round(DAY_USERS * CLASS_SECONDS / 2 / DAY_EVERY_SECONDS)
        each = 1e3 * (server.processor_seconds() - before) / served
        yield _errors(who, tally)
        yield f"{who}: changes served", served, made, met(served >= made)
        yield f"{who}: processor ms for each", f"{each:.0f}", "", ""
        yield _under(f"{who}: p95 ms", tally.p95, MOST_DAY_P95_MS)


def _beside_weeks(server: Instance) -> Iterator[Row]:
    week, heavy = week_of_batteries().to_data(), Tally()
    calls = [("run", {"view": "day"}), ("savings", {}), ("export", {"kind": "report"})]
    jobs = []
    for seed in range(WEEK_USERS):
        name, question = calls[seed % len(calls)]
        ask = partial(Client(server.port).ask, name, scenario=week | {"seed": seed}, **question)
        jobs.append(partial(heavy.time, ask))
    with _on_one_core(server), _memory(server) as samples, _repeating(jobs):
        tally = _class(server, CLASS_SECONDS, users=10)
    yield from _class_rows(f"10 users beside {WEEK_USERS} with a week of 22 batteries", tally)
    yield _errors("those heavy users", heavy)
    yield _under("their longest request: s", max(heavy.attempt_seconds), 30)
    yield _under("peak MB of all processes", max(samples), INSTANCE_MB)


def _beside_a_sweep(server: Instance) -> Iterator[Row]:
    scenario = two_hop_ring(500).to_data()
    with _repeating([partial(Client(server.port).ask, "map", scenario=scenario)]):
        tally = _class(server, BESIDE_SECONDS)
    yield from _class_rows(f"{USERS} users beside a map of 500 units", tally)


def _beside_the_largest(server: Instance) -> Iterator[Row]:
    largest, heavy = two_hop_ring(PAGE.units).to_data(), Tally()
    calls = [("run", {}), ("map", {}), ("outages", {}), ("export", {"kind": "scenario.xlsx"})]
    jobs = []
    for seed in range(HEAVY_USERS):
        name, question = calls[seed % len(calls)]
        scenario = largest | {"seed": seed, "delay": {"max": 50}}
        ask = partial(Client(server.port).ask, name, scenario=scenario, **question)
        jobs.append(partial(heavy.time, ask))
    with _memory(server) as samples, _repeating(jobs):
        tally = _class(server, BESIDE_SECONDS, users=10)
    yield from _class_rows(f"10 users beside {HEAVY_USERS} with {PAGE.units:,} units", tally)
    yield _errors("those heavy users", heavy)
    yield _under("their longest request: s", max(heavy.attempt_seconds), 30)
    yield _under("peak MB of all processes", max(samples), INSTANCE_MB)


def _with_the_largest_grid(server: Instance) -> Iterator[Row]:
    scenario, client, tally = largest_grid().to_data(), Client(server.port), Tally()
    exports = [("export", {"kind": kind}) for kind in ("scenario.xlsx", "report")]
    with _memory(server) as samples:
        tally.time(partial(client.ask, "outages", scenario=scenario))
        for name, question in [("run", {}), *exports]:
            tally.time(partial(client.finish, name, scenario=scenario, **question))
    yield _errors(f"run, outages and exports of {PAGE.buses:,} buses", tally)
    yield _under("peak MB of all processes", max(samples), INSTANCE_MB)


def main(wanted: list[str]) -> None:
    random.seed(0)
    parts = (
        _one_change,
        _many_users,
        _small_plans,
        _whole_class,
        _duck_curve,
        _beside_weeks,
        _beside_a_sweep,
        _beside_the_largest,
        _with_the_largest_grid,
    )
    with tempfile.TemporaryDirectory() as folder, procfile_server(Path(folder, "log")) as server:
        server.wait_for(READY)
        chosen = (part for part in parts if any(word in part.__name__ for word in wanted or "_"))
        rows = (row for part in chosen for row in part(server))
        print_table("One instance under load", ("measure", "result", "target", ""), rows)


if __name__ == "__main__":
    main(sys.argv[1:])
