// A day's clock.

/** @param {Day} day @returns {number} When its first period begins, in hours after midnight. */
export const startHour = ({ start = "00:00" }) =>
  String(start)
    .split(":")
    .reduce((sum, part, place) => sum + Number(part) / 60 ** place, 0) || 0;
