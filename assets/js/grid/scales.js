// The colours of lines by their loading, and of buses by their price.

const ROUNDING = 0.01;
const [BASE_MVA, FULL_TURN] = [100, 360];
// Prices that differ by less than this share of their size are drawn as one.
const LEAST_SPAN = 0.1;

/** From the lightest to the heaviest, which is the order that they are drawn in. */
export const LOADINGS = [
  { name: "under 70%", colour: "#9aa5b1", width: 1 },
  { name: "over 70%", colour: "#009e73", width: 1.5 },
  { name: "full", colour: "#e69f00", width: 2.4 },
  { name: "overloaded", colour: "#d7263d", width: 3 },
];

/**
 * The most MW that a line may carry in the direction of this flow, by its rating and its angle
 * limits; undefined if there is no limit. As `flow_limits` in dermviz/model/grid.py.
 * @param {Line} line
 * @param {number} flow
 */
export function limitOf({ limit, reactance, shift = 0, min_angle, max_angle }, flow) {
  const byAngle = [min_angle ?? -FULL_TURN, max_angle ?? FULL_TURN]
    .map((angle) => (Math.abs(angle) < FULL_TURN ? angle - shift : angle * Infinity))
    .map((angle) => (angle * (Math.PI / 180) * BASE_MVA * (flow < 0 ? -1 : 1)) / reactance);
  const unlimited = min_angle === 0 && max_angle === 0;
  const most = Math.min(limit || Infinity, unlimited ? Infinity : Math.max(...byAngle));
  return Number.isFinite(most) ? Math.max(most, 0) : undefined;
}

/**
 * @param {number} flow
 * @param {number} [limit]
 */
export function loadingOf(flow, limit = Infinity) {
  const size = Math.abs(flow);
  return LOADINGS[
    size > limit + ROUNDING ? 3 : size >= 0.995 * limit ? 2 : size > 0.7 * limit ? 1 : 0
  ];
}

// Blue, pale and purple: none of them is a colour of loading.
export const PRICE_COLOURS = [
  [33, 102, 172],
  [226, 226, 236],
  [136, 46, 160],
];

/**
 * The prices of the three colours, from the final ones. The median keeps a few extreme buses
 * from washing out the rest.
 * @param {number[]} prices
 */
export function priceRange(prices) {
  const sorted = prices.toSorted((a, b) => a - b);
  const middle = sorted[Math.floor(sorted.length / 2)];
  const least = (LEAST_SPAN * Math.max(Math.abs(middle), 1)) / 2;
  return [
    Math.min(sorted[0], middle - least),
    middle,
    Math.max(sorted[sorted.length - 1], middle + least),
  ];
}

/**
 * @param {number} price
 * @param {number[]} range
 */
export function priceColour(price, [low, middle, high]) {
  const away = (price - middle) / (price < middle ? middle - low : high - middle);
  const at = 1 + (Math.min(Math.max(away, -1), 1) || 0);
  const [from, to] = PRICE_COLOURS.slice(Math.min(Math.floor(at), 1));
  const share = at - Math.min(Math.floor(at), 1);
  return `rgb(${from.map((part, channel) => Math.round(part + share * (to[channel] - part)))})`;
}
