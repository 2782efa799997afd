// The grid of the latest result that has one, and the bus or line that is picked.

import { unpacked } from "../core/bytes.js";
import { given } from "../core/given.js";
import { observable } from "../core/observable.js";
import { lastReached } from "../scenario/frames.js";
import { playhead, result } from "../scenario/result.js";
import { work } from "../scenario/store.js";

/**
 * The server's answer for the Grid view, with the `scenario` that it is for.
 * @type {Observable<SolvedGrid | null>}
 */
export const solved = observable(null);
/** @type {Observable<GridPart | null>} */
export const picked = observable(null);

result.watch(({ grid, scenario }) => {
  if (!scenario.grid) return solved.set(null);
  if (!grid) return;
  const place = new Map(scenario.grid.buses.map(({ id }, at) => [id, at]));
  const ends = scenario.grid.lines.map(({ source, target }) => [
    given(place.get(source)),
    given(place.get(target)),
  ]);
  solved.set({
    ...grid,
    scenario,
    grid: scenario.grid,
    ends,
    flows: unpacked(grid.flows),
    prices: unpacked(grid.prices),
  });
});

work.watch((now, before) => now.visit !== before.visit && picked.set(null));

/** Flows and prices in the last frame that is not after the playhead. */
export function gridNow() {
  const { moments, flows, prices, ends, places } = given(solved.value);
  const frame = lastReached(moments, playhead.value);
  /** @type {(values: Numbers, width: number) => Numbers} */
  const row = (values, width) => values.subarray(frame * width, (frame + 1) * width);
  return {
    step: moments[frame][0],
    flows: row(flows, ends.length),
    prices: row(prices, places.length),
  };
}
