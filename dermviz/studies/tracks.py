"""The record of either method in the race, judged by one standard."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dermviz.engine import LIMIT_TOLERANCE, Floats, Network, StretchResult, excess, residual
from dermviz.studies import tracking_admm
from dermviz.studies.compare import steps_until_staying
from dermviz.studies.islands import fleet_cost

# The rival's frames are this share of the elapsed steps apart, as the engine's checks are.
_FRAME_SPACING = 0.01
# A run stops this far inside the tolerances, or after as many steps again as it took to settle.
_POLISH = 1e-3


@dataclass(frozen=True)
class Track:
    """By recorded step: supply less demand in MW, and the cost's distance from optimal in $/h."""

    steps: NDArray[np.int64]
    imbalance: Floats
    gap: Floats
    steps_to_tolerance: int | None
    worst_imbalance: float
    worst_limit_excess: float
    final_supply: Floats


class Judge:
    """The engine's tolerances on cost, prices and limits. That on limits serves balance too."""

    def __init__(self, stretch: StretchResult) -> None:
        self.setup, self.problem = stretch.setup, stretch.problem
        self.cost_tolerance = stretch.goal.cost_tolerance
        self.power_tolerance = min(LIMIT_TOLERANCE, 1e-3 * stretch.reference.scales.range)
        self._goal = stretch.goal

    def distance(self, supply: Floats, prices: Floats | None = None) -> float:
        """At most 1 within tolerance. The residual values an imbalance at the optimal price."""
        problem = self.problem
        gap = residual(problem.fleet, self.setup.limit_term, self.setup.target, supply.copy())
        power = max(abs(supply.sum() - problem.demand), excess(problem.fleet, supply).max())
        distance = float(max(gap / self.cost_tolerance, power / self.power_tolerance))
        if prices is None:
            return distance
        goal, mean = self._goal, prices.mean()
        apart = max(np.ptp(prices), mean - goal.price_ranges[0, 1], goal.price_ranges[0, 0] - mean)
        return max(distance, float(apart / goal.price_tolerance))

    def track(
        self,
        steps: NDArray[np.int64],
        supply: Floats,
        worst_imbalance: float,
        worst_excess: float,
        prices: Floats | None = None,
    ) -> Track:
        problem, best = self.problem, self.setup.reference.cost
        told = [None] * len(supply) if prices is None else list(prices)
        within = np.array([self.distance(*frame) <= 1 for frame in zip(supply, told, strict=True)])
        return Track(
            steps=steps,
            imbalance=supply.sum(axis=1) - problem.demand,
            gap=np.array([abs(fleet_cost(problem.fleet, frame) - best) for frame in supply]),
            steps_to_tolerance=steps_until_staying(steps, within),
            worst_imbalance=worst_imbalance,
            worst_limit_excess=worst_excess,
            final_supply=supply[-1].copy(),
        )


class RivalRun:
    """Tracking-ADMM to its end, to step `longest`, or until it is unsettled past step `beat`."""

    def __init__(
        self, judge: Judge, network: Network, penalty: float, longest: int, beat: float = math.inf
    ) -> None:
        problem = judge.problem
        state = tracking_admm.first_state(judge.setup)
        self.steps, self.frames, distances = [0], [state.supply.copy()], []
        self.prices, step, self.settled = [-state.dual], 0, math.inf
        while True:
            distances.append(judge.distance(state.supply, self.prices[-1]))
            self.settled = min(self.settled, step) if distances[-1] <= 1 else math.inf
            polished = distances[-1] <= _POLISH or step >= 2 * self.settled
            if step >= longest or (polished and step >= 20) or self.settled > step > beat:
                break
            stride = min(1 + int(_FRAME_SPACING * step), longest - step)
            tracking_admm.advance(
                problem.fleet, network, state, penalty, float(problem.demand), stride
            )
            step += stride
            self.steps.append(step)
            self.frames.append(state.supply.copy())
            self.prices.append(-state.dual)
        self.worst_imbalance = float(state.worst_imbalance[0])
        # The imbalance swings through 0, so one frame says little about how near the run is.
        self.distance = max(distances[-10:])

    def track(self, judge: Judge) -> Track:
        frames = np.array(self.frames)
        outside = float(excess(judge.problem.fleet, frames).max())
        return judge.track(
            np.array(self.steps), frames, self.worst_imbalance, outside, np.array(self.prices)
        )
