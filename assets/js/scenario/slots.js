// Units' places in the palette, which they keep while other units come and go.

/**
 * @param {Work} work
 * @param {Unit[]} units
 */
export function slotsAfter({ scenario: { units: before }, slots }, units) {
  if (units === before) return slots;
  const held = new Map(before.map(({ id }, at) => [id, slots[at]]));
  const present = new Set(units.map(({ id }) => id));
  // A new name in the row of one that has gone is the same unit, renamed.
  /** @param {number} at */
  const renamed = (at) => units.length === before.length && !present.has(before[at].id);
  const kept = units.map(({ id }, at) => held.get(id) ?? (renamed(at) ? slots[at] : undefined));
  const taken = new Set(kept);
  let free = 0;
  return kept.map((slot) => {
    while (slot === undefined && taken.has(free)) free++;
    return slot ?? free++;
  });
}

/** @param {Unit[]} units */
export const slotsInOrder = (units) => units.map((_, at) => at);
