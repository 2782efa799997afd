// Single steps in full, which dermviz/web/closeup.py makes on request, a few at a time.

import { unpacked } from "../core/bytes.js";
import { observable } from "../core/observable.js";
import { askOrWarn } from "../core/server.js";
import { liveFrames, playhead, result } from "./result.js";

/** In place of an exchange's delay. */
export const LOST = -1;

const EXCHANGE = ["gap", "mapped", "plain", "wanted", "flow", "delay"];
const MOST_KEPT = 4;
// As in dermviz/web/playback.py.
const DECADES = 4;

/** The spans of steps that have been fetched for the result on show. */
export const closeUps = observable([]);

result.watch((now, before) => now.frames !== before?.frames && closeUps.set([]));

const holding = ({ step, stretch }) =>
  closeUps.value.find(
    (each) => each.stretch === stretch && each.shown <= step && step <= each.last,
  );

export const isRecorded = (frames, moment) => frames.steps[frames.frameAt(moment)] === moment.step;
export const hasCloseUp = (moment) => Boolean(holding(moment));

/** Resolves to whether the moment can now be seen in full. */
export async function fetchCloseUp(moment, backwards = false) {
  const { scenario, frames, period } = result.value;
  while (!holding(moment)) {
    const answer = await askOrWarn("closeup", { scenario, ...moment, backwards, period });
    if (!answer || result.value.frames !== frames) return false;
    if (!answer.finished) continue;
    const arrays = ["power", "price", "sent", "level"].map((name) => [
      name,
      unpacked(answer[name]),
    ]);
    const exchanges = answer.exchanges.map(unpacked);
    const fetched = {
      ...answer,
      ...Object.fromEntries(arrays),
      exchanges,
      stretch: moment.stretch,
    };
    closeUps.set([fetched, ...closeUps.value.slice(0, MOST_KEPT - 1)]);
    return hasCloseUp(moment);
  }
  return true;
}

function shotIn(closeUp, frames, step) {
  const { units } = result.value.scenario;
  const links = frames.linkColumns;

  /** What a link agreed in a step. Undefined if it was not there, or the step was not fetched. */
  function exchange(id, at = step) {
    const place = (at - closeUp.first) * links.size + links.get(id);
    const values = EXCHANGE.map((name, row) => [name, closeUp.exchanges[row][place]]);
    const found = Object.fromEntries(values);
    return Number.isFinite(found.delay) ? found : undefined;
  }

  const strength = (flow) =>
    Math.sign(flow) *
    Math.max(100 + (100 * Math.log10(Math.abs(flow) / frames.largestFlow)) / DECADES, 0);

  return {
    ...frames.unitsIn(closeUp, step - closeUp.first),
    step,
    rate: closeUp.rate,
    exchange,
    strength: (flow) => Math.max(Math.min(strength(flow), 100), -100),
    flow(id) {
      const found = exchange(id);
      return found?.delay >= 0 ? this.strength(found.flow) : links.has(id) ? null : 0;
    },

    /** The units that trade over a link, each with the price that it sends. */
    ends: (id) =>
      closeUp.ends[links.get(id)].map((column) => ({
        id: units[column].id,
        sent: closeUp.sent[(step - closeUp.first) * units.length + column],
      })),
  };
}

/** The moment on show. It has `exchange` only once it has been fetched in full. */
export function shot() {
  const frames = liveFrames();
  if (!frames) return null;
  const closeUp = holding(playhead.value);
  if (closeUp) return shotIn(closeUp, frames, playhead.value.step);
  return frames.shot(frames.frameAt(playhead.value));
}
