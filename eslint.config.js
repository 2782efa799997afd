import js from "@eslint/js";
import globals from "globals";

// Imports point one way: panels → grid → canvas → scenario → core.
const LAYERS = ["core", "scenario", "canvas", "grid", "panels"];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "no-var": "error",
      "prefer-const": "error",
      // Users' names must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  { files: ["tests/js/*.js"], languageOptions: { globals: globals.node } },
  ...LAYERS.slice(0, -1).map((layer, index) => ({
    files: [`assets/js/${layer}/*.js`],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: LAYERS.slice(index + 1).map((above) => `../${above}/*`) },
      ],
    },
  })),
];
