// The selected link's sum in the step on show: the two prices, the maps, and the MW.

import { given } from "../core/given.js";
import { count, figure } from "../core/numbers.js";
import { watchAll } from "../core/observable.js";
import { $, element } from "../core/page.js";
import { closeUps, LOST, shot } from "../scenario/closeups.js";
import { linkId } from "../scenario/edits.js";
import { isAtEnd, isSolved, lagging, lastResult, playhead, result } from "../scenario/result.js";
import { power } from "../scenario/scale.js";
import { selectedLink, selection } from "../scenario/selection.js";

const panel = $("#arithmetic");

/**
 * @param {Pick<Exchange, "delay" | "flow">} exchange
 * @param {string} cheap
 * @param {string} dear
 * @param {Scenario["time"]} time
 */
function outcome({ delay, flow }, cheap, dear, time) {
  if (delay === LOST) return "This exchange is lost, so neither end applies it.";
  if (delay < 0) return "It is not this link's turn, so nothing moves.";
  const [taker, giver] = flow >= 0 ? [cheap, dear] : [dear, cheap];
  const amount = `${power(Math.abs(flow))}${time === "continuous" ? " per unit of time" : ""}`;
  const when = delay ? `, ${count(delay, "step")} late` : "";
  return `${taker} takes over ${amount} from ${giver}${when}.`;
}

/**
 * @param {Link} link
 * @param {FullShot} now
 */
function lines(link, now) {
  const { node_map, link_map, limits, momentum, time } = lastResult().scenario;
  const exchange = now.exchange(linkId(link));
  if (!exchange) return ["This link is out at this step."];
  const ends = now.ends(linkId(link));
  if (ends[0].id === ends[1].id)
    return [`Both ends speak for ${ends[0].id}, so nothing is traded.`];
  // Worked from the dearer end, so that the gap is positive.
  const sign = exchange.gap < 0 ? -1 : 1;
  const [cheap, dear] = sign > 0 ? ends : ends.toReversed();
  const [gap, mapped, plain, wanted, flow] = /** @type {const} */ ([
    "gap",
    "mapped",
    "plain",
    "wanted",
    "flow",
  ]).map((name) => sign * exchange[name]);
  /** @param {{ id: string }} end */
  const price = ({ id }) => figure(given(now.unit(id)).price, 5);
  const relays = [link.source, link.target].filter((id, end) => id !== ends[end].id);
  const hard = limits.kind === "hard" && time === "discrete";
  return [
    relays.length && `${relays.join(" and ")} only passes the messages on.`,
    `Prices: ${dear.id} ${price(dear)}, ${cheap.id} ${price(cheap)} $/MWh`,
    link_map.kind !== "linear" && `Sent as ${figure(dear.sent, 5)} and ${figure(cheap.sent, 5)}`,
    `Gap ${figure(gap)}${node_map.kind === "linear" ? "" : `, which counts as ${figure(mapped)}`}`,
    `× step rate ${figure(now.rate)} × weight ${figure(link.weight ?? 1)} = ${power(plain)}`,
    hard && momentum > 0 && `With momentum: ${power(wanted)}`,
    flow !== wanted && `The limits allow ${power(Math.abs(flow))}`,
    outcome({ delay: exchange.delay, flow }, cheap.id, dear.id, time),
    !hard && momentum > 0 && time === "discrete" && "Each unit's own momentum comes on top.",
  ].filter((line) => typeof line === "string");
}

watchAll([selection, result, playhead, closeUps, lagging], () => {
  const [link, now] = [selectedLink(), shot()];
  panel.hidden = !link || !now || !isSolved();
  if (!link || !now || panel.hidden) return;
  const ended = isAtEnd() ? ", if the run went on" : "";
  const title = `Step ${playhead.value.step.toLocaleString("en")}${ended}`;
  const texts = "exchange" in now ? lines(link, now) : ["Pause to see this link's sum."];
  panel.replaceChildren(element("b", {}, title), ...texts.map((text) => element("p", {}, text)));
});
