// A run's recorded frames, as dermviz/web/playback.py packs them.

import { unpacked } from "../core/bytes.js";
import { given } from "../core/given.js";
import { linkId } from "./edits.js";

const ABSENT = -128;

/**
 * Of `moments`, each a step and a stretch, the last that is not after this one.
 * @param {Moments} moments
 * @param {Moment} moment
 */
export function lastReached(moments, { step, stretch }) {
  /** @param {Moments[0]} frame */
  const reached = ([at, number]) => number < stretch || (number === stretch && at <= step);
  return Math.max(moments.findLastIndex(reached), 0);
}

/**
 * @param {Scenario} scenario
 * @param {Playback} playback
 */
export function framesOf({ units, links }, playback) {
  const { steps, stretches } = playback;
  const [power, price, level, flow] = [
    playback.power,
    playback.price,
    playback.level,
    playback.flow,
  ].map(unpacked);
  const unitColumns = new Map(units.map((unit, column) => [unit.id, column]));
  const linkColumns = new Map(links.map((link, column) => [linkId(link), column]));
  /** @param {number} frame */
  const moment = (frame) => ({ step: steps[frame], stretch: stretches[frame] });

  /**
   * Reads one row of arrays that have a column for each unit.
   * @param {UnitArrays} arrays
   * @param {number} row
   */
  function unitsIn(arrays, row) {
    const prices = arrays.price.subarray(row * units.length, (row + 1) * units.length);
    const running = [...prices].filter(Number.isFinite);
    return {
      meanPrice: running.reduce((sum, each) => sum + each, 0) / running.length,
      spread: Math.max(...running) - Math.min(...running),

      /**
       * Undefined for a unit that the run did not have.
       * @param {string} id
       */
      unit(id) {
        if (!unitColumns.has(id)) return undefined;
        const at = row * units.length + given(unitColumns.get(id));
        const out = arrays.level[at] === ABSENT;
        return { power: arrays.power[at], price: arrays.price[at], level: arrays.level[at], out };
      },
    };
  }

  /** @type {(frame: number) => Shot} */
  const shot = (frame) => ({
    ...unitsIn({ power, price, level }, frame),

    flow(id) {
      if (!linkColumns.has(id)) return 0;
      const strength = flow[frame * links.length + given(linkColumns.get(id))];
      return strength === ABSENT ? null : strength;
    },
  });

  return {
    steps,
    stretches,
    linkColumns,
    unitsIn,
    moment,
    shot,
    axisScale: playback.axis_scale,
    largestFlow: playback.largest_flow,
    last: steps.length - 1,
    /** What a unit's distance from the mean price is measured against. */
    widestSpread: Math.max(
      ...[...new Set(stretches)].map((n) => shot(stretches.indexOf(n)).spread),
    ),

    /**
     * The last frame that is not after this moment.
     * @param {Moment} moment
     */
    frameAt: ({ step, stretch }) =>
      steps.findLastIndex((each, frame) => each <= step && stretches[frame] === stretch),

    /**
     * The moment one step on (`by` is 1) or back (-1); undefined past an end of the run.
     * @param {Moment} moment
     * @param {number} by
     */
    beside({ step, stretch }, by) {
      const edge = by > 0 ? stretches.lastIndexOf(stretch) : stretches.indexOf(stretch);
      if (step !== steps[edge]) return { step: step + by, stretch };
      return edge + by in steps ? moment(edge + by) : undefined;
    },
  };
}
