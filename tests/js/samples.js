import { config } from "../../assets/js/core/page.js";

/** Three generators in a row, A – B – C. */
export const fleet = (more = {}) => ({
  ...config.blank,
  demand: 90,
  units: [..."ABC"].map((id, at) => ({
    id,
    gamma: 0.1,
    beta: at,
    max: 60,
    position: [100 * at, 0],
  })),
  links: [
    { source: "A", target: "B" },
    { source: "B", target: "C" },
  ],
  ...more,
});

/** The fleet on bus "0", with a line from there to each other bus. */
export function onAStar(loads, demand) {
  const buses = loads.map((load, at) => ({ id: `${at}`, load }));
  const lines = buses
    .slice(1)
    .map(({ id }) => ({ id: `0-${id}`, source: "0", target: id, reactance: 0.1 }));
  const units = fleet().units.map((unit) => ({ ...unit, bus: "0" }));
  return fleet({ demand, units, grid: { enforce: false, buses, lines } });
}
