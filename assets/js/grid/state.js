// The grid of the latest result that has one, and the bus or line that is picked.

import { unpacked } from "../core/bytes.js";
import { observable } from "../core/observable.js";
import { lastReached } from "../scenario/frames.js";
import { playhead, result } from "../scenario/result.js";
import { work } from "../scenario/store.js";

/** The server's answer for the Grid view, with the `scenario` that it is for. */
export const solved = observable(null);
/** `{ kind: "bus" | "line", id }`, or null. */
export const picked = observable(null);

result.watch(({ grid, scenario }) => {
  if (!grid) return scenario.grid || solved.set(null);
  const place = new Map(scenario.grid.buses.map(({ id }, at) => [id, at]));
  const ends = scenario.grid.lines.map(({ source, target }) => [
    place.get(source),
    place.get(target),
  ]);
  solved.set({
    ...grid,
    scenario,
    ends,
    flows: unpacked(grid.flows),
    prices: unpacked(grid.prices),
  });
});

work.watch((now, before) => now.visit !== before.visit && picked.set(null));

/** Flows and prices in the last frame that is not after the playhead. */
export function gridNow() {
  const { moments, flows, prices, ends, places } = solved.value;
  const frame = lastReached(moments, playhead.value);
  const row = (values, width) => values.subarray(frame * width, (frame + 1) * width);
  return {
    step: moments[frame][0],
    flows: row(flows, ends.length),
    prices: row(prices, places.length),
  };
}
