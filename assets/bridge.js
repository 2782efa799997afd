// What Dash looks up by name while it renders. Everything else starts from js/main.js.

window.dermviz = {
  Input: ({ attributes }) => window.React.createElement("input", attributes),
};

window.dashAgGridFunctions = {
  fixed(value, decimals) {
    if (typeof value !== "number") return "";
    if (Math.abs(value) >= 1e12) return value.toExponential(2);
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    return value.toLocaleString("en", { ...digits, signDisplay: "negative" });
  },
  // Tab leaves a table, where js/core/grid_keys.js has no other use for it.
  tabTarget: () => false,
  byNumber: (one, other) => (parseFloat(one) || 0) - (parseFloat(other) || 0),
  swatch: (colour) => ({ "--colour": colour }),
};
