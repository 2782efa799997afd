// Exchanges on their way along a link, and lost ones dropping off it.

import { LOST } from "../scenario/closeups.js";

const FAINTEST = 2.5;
const FALL = 34;
// The part of a link at each end that its unit covers.
const COVERED = 22;

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 */
function along(from, to, share) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const hidden = Math.min(COVERED / length, 0.3);
  const at = hidden + share * (1 - 2 * hidden);
  return { x: from.x + at * (to.x - from.x), y: from.y + at * (to.y - from.y) };
}

/**
 * `{ x, y, size, lost, fade }` for each exchange of this link that is in the air. One that is
 * agreed in step s with a delay of d leaves at time s, and lands at s + d + 1.
 * @param {string} id
 * @param {Point[]} ends
 * @param {FullShot} shot
 * @param {number} longestDelay
 * @param {number} phase
 */
export function messagesOn(id, [source, target], shot, longestDelay, phase) {
  const found = [];
  for (let age = 0; age <= longestDelay; age++) {
    const exchange = shot.exchange(id, shot.step - age);
    if (!exchange) break;
    const [from, to] = exchange.flow > 0 ? [target, source] : [source, target];
    if (exchange.delay === LOST && age === 0) {
      const { x, y } = along(from, to, Math.min(phase + 0.1, 0.4));
      found.push({ x, y: y + FALL * phase ** 2 + 4, size: 5, lost: true, fade: 1 - phase ** 3 });
    } else if (exchange.delay >= age && longestDelay) {
      const size = FAINTEST + Math.abs(shot.strength(exchange.flow)) / 25;
      found.push({ ...along(from, to, (age + phase) / (exchange.delay + 1)), size, fade: 1 });
    }
  }
  return found;
}
