// Single steps in full, which dermviz/web/closeup.py makes on request, a few at a time.

import { unpacked } from "../core/bytes.js";
import { given } from "../core/given.js";
import { observable } from "../core/observable.js";
import { askOrWarn } from "../core/server.js";
import { lastResult, liveFrames, playhead, result } from "./result.js";

/** In place of an exchange's delay. */
export const LOST = -1;

const EXCHANGE = ["gap", "mapped", "plain", "wanted", "flow", "delay"];
const MOST_KEPT = 4;
// As in dermviz/web/playback.py.
const DECADES = 4;

/**
 * The spans of steps that have been fetched for the result on show.
 * @type {Observable<CloseUp[]>}
 */
export const closeUps = observable([]);

result.watch((now, before) => now.frames !== before?.frames && closeUps.set([]));

/** @param {Moment} moment */
const holding = ({ step, stretch }) =>
  closeUps.value.find(
    (each) => each.stretch === stretch && each.shown <= step && step <= each.last,
  );

/**
 * @param {Frames} frames
 * @param {Moment} moment
 */
export const isRecorded = (frames, moment) => frames.steps[frames.frameAt(moment)] === moment.step;
/** @param {Moment} moment */
export const hasCloseUp = (moment) => Boolean(holding(moment));

/**
 * Resolves to whether the moment can now be seen in full.
 * @param {Moment} moment
 * @param {boolean} [backwards]
 */
export async function fetchCloseUp(moment, backwards = false) {
  const { scenario, frames, period } = lastResult();
  while (!holding(moment)) {
    const answer = await askOrWarn("closeup", { scenario, ...moment, backwards, period });
    if (!answer || lastResult().frames !== frames) return false;
    if (!answer.finished) continue;
    const fetched = {
      ...answer,
      power: unpacked(answer.power),
      price: unpacked(answer.price),
      sent: unpacked(answer.sent),
      level: unpacked(answer.level),
      exchanges: answer.exchanges.map(unpacked),
      stretch: moment.stretch,
    };
    closeUps.set([fetched, ...closeUps.value.slice(0, MOST_KEPT - 1)]);
    return hasCloseUp(moment);
  }
  return true;
}

/**
 * @param {CloseUp} closeUp
 * @param {Frames} frames
 * @param {number} step
 * @returns {FullShot}
 */
function shotIn(closeUp, frames, step) {
  const { units } = lastResult().scenario;
  const links = frames.linkColumns;

  /**
   * @returns {Exchange | undefined}
   * @param {string} id
   * @param {number} [at]
   */
  function exchange(id, at = step) {
    const place = (at - closeUp.first) * links.size + (links.get(id) ?? NaN);
    const values = EXCHANGE.map((name, row) => [name, closeUp.exchanges[row][place]]);
    const found = Object.fromEntries(values);
    return Number.isFinite(found.delay) ? found : undefined;
  }

  /** @param {number} flow */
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
      return found && found.delay >= 0 ? this.strength(found.flow) : links.has(id) ? null : 0;
    },

    ends: (id) =>
      closeUp.ends[given(links.get(id))].map((column) => ({
        id: units[column].id,
        sent: closeUp.sent[(step - closeUp.first) * units.length + column],
      })),
  };
}

/**
 * The moment on show. It has `exchange` only once it has been fetched in full.
 * @returns {Shot | FullShot | null}
 */
export function shot() {
  const frames = liveFrames();
  if (!frames) return null;
  const closeUp = holding(playhead.value);
  if (closeUp) return shotIn(closeUp, frames, playhead.value.step);
  return frames.shot(frames.frameAt(playhead.value));
}
