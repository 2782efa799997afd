// Just enough of a document for the modules that hold logic to load outside a browser.

const config = {
  blank: { name: "", demand: 0, units: [], links: [], events: [], limits: { kind: "hard" } },
  ownColoursUpTo: 12,
  mostUnits: 50,
  mostPeriods: 672,
  linkBytes: 100_000,
};

const part = () => ({
  dataset: { config: JSON.stringify(config) },
  addEventListener() {},
  append() {},
  replaceChildren() {},
  querySelector: part,
  querySelectorAll: () => [],
  createElement: part,
});

globalThis.document = part();
// A server that never answers.
globalThis.fetch = () => new Promise(() => {});
