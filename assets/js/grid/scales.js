// The colours of lines by their loading, and of buses by their price.

const ROUNDING = 0.01;
// Prices that differ by less than this share of their size are drawn as one.
const LEAST_SPAN = 0.1;

/** From the lightest to the heaviest, which is the order that they are drawn in. */
export const LOADINGS = [
  { name: "under 70%", colour: "#9aa5b1", width: 1 },
  { name: "over 70%", colour: "#009e73", width: 1.5 },
  { name: "full", colour: "#e69f00", width: 2.4 },
  { name: "overloaded", colour: "#d7263d", width: 3 },
];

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

/** The prices at the two ends of the scale: the final ones, which the run is seen to approach. */
export function priceRange(prices) {
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  const widening = Math.max((LEAST_SPAN * Math.max(Math.abs(high), 1) - (high - low)) / 2, 0);
  return [low - widening, high + widening];
}

export function priceColour(price, [low, high]) {
  const at = 2 * Math.min(Math.max((price - low) / (high - low), 0), 1) || 0;
  const [from, to] = PRICE_COLOURS.slice(Math.min(Math.floor(at), 1));
  const share = at - Math.min(Math.floor(at), 1);
  return `rgb(${from.map((part, channel) => Math.round(part + share * (to[channel] - part)))})`;
}
