"""The record of a stretch: frames that get further apart, so that any length fits the same room."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.compiling.decorators import inner
from dermviz.engine.compiling.vectors import larger, sums
from dermviz.engine.kernel.goal import Goal
from dermviz.engine.kernel.state import SUPPLY_HIGH, SUPPLY_LOW, Rules, State, Tolls
from dermviz.engine.problem.fleet import Fleet

NOT_YET = -1

_FRAME = table_type(step=np.int64, residual=float, total_supply=float, travel=float)
_PROGRESS = table_type(
    step=np.int64,
    frames=np.int64,  # Those on record. At a pause, the last one holds the latest step.
    kept_frames=np.int64,  # Those that no later one will replace.
    next_frame=np.int64,
    next_check=np.int64,
    settled_at=np.int64,  # The step since which the run has been within tolerance.
    settled_check=np.int64,  # The same by the checks alone, which decide when the run ends.
    prices_near=bool,  # Whether this is near its tolerance, and so is looked at in every step.
    rest_near=bool,
)


class Record(NamedTuple):
    """`extremes` holds each power's lowest and highest supply and price since the frame before,
    which keeps an oscillation visible however far apart the frames are."""

    progress: Table
    log: Table
    supply: Floats
    price: Floats
    extremes: NDArray[np.float32]
    tolls: NDArray[np.float32]
    """Those of the chains, and then a column for each shared limit that has been watched."""
    worst_excess: Floats
    """By power, not by frame."""


def empty_record(first_step: int, frames: int, powers: int, tolls: int) -> Record:
    progress = np.zeros(1, _PROGRESS)
    progress["step"] = progress["next_frame"] = progress["next_check"] = first_step
    progress["settled_at"] = progress["settled_check"] = NOT_YET
    return Record(
        progress=progress,
        log=np.zeros(frames, _FRAME),
        supply=np.zeros((frames, powers)),
        price=np.zeros((frames, powers)),
        extremes=np.zeros((frames, 4, powers), dtype=np.float32),
        tolls=np.zeros((frames, tolls), dtype=np.float32),
        worst_excess=np.zeros(powers),
    )


def frame_density(steps: int, frames: int) -> int:
    """The d for which frames 1 + elapsed // d apart fit `steps` into `frames`."""
    if steps + 2 <= frames:
        return frames
    density = 1.0
    for _ in range(6):
        density = (frames - 3) / (1 + math.log(1 + steps / density))
    return max(int(density), 1)


@inner
def write_frame(
    fleet: Fleet,
    rules: Rules,
    state: State,
    tolls: Tolls | None,
    goal: Goal,
    record: Record,
    residual: float,
) -> None:
    progress, extremes = record.progress[0], state.extremes
    step, row = progress["step"], progress["kept_frames"]
    progress["frames"], frame = row + 1, record.log[row]
    frame["step"], frame["residual"], frame["travel"] = step, residual, state.totals[0]["travel"]
    frame["total_supply"] = sums(state.supply)[0] / rules.demands.size
    if tolls is not None:
        _write_tolls(tolls, record.tolls[row])
    # A frame written ahead of its time, at a pause, is replaced by the next one.
    kept = step >= progress["next_frame"] and row + 1 < len(record.log)
    if step >= progress["next_frame"]:
        progress["next_frame"] = step + 1 + (step - goal.first_step) // goal.frame_density
    progress["kept_frames"] += kept
    for i in range(state.supply.size):
        above = extremes[SUPPLY_HIGH, i] - fleet.high[i]
        below = fleet.low[i] - extremes[SUPPLY_LOW, i]
        record.worst_excess[i] = larger(record.worst_excess[i], larger(above, below))
    for i in range(state.supply.size):
        record.supply[row, i], record.price[row, i] = state.supply[i], state.price[i]
    for kind in range(4):
        for i in range(state.supply.size):
            record.extremes[row, kind, i] = extremes[kind, i]
        if kept:
            for i in range(state.supply.size):
                extremes[kind, i] = -np.inf if kind % 2 else np.inf


@inner
def _write_tolls(tolls: Tolls, frame: NDArray[np.float32]) -> None:
    (chains, periods), shared = tolls.chains.toll.shape, tolls.shared
    for column in range(chains * periods, frame.size):
        frame[column] = 0.0
    for period in range(periods):
        for k in range(chains):
            frame[k * periods + period] = tolls.chains.toll[k, period]
        for r in range(shared.used[period]):
            frame[shared.watched[period, r]["column"]] = shared.toll[period, r]
