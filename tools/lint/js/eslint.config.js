"use strict";
const js = require("@eslint/js");
const globals = require("globals");

// Names and strings come from the bus, so the page must never make markup of a text.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "srcdoc"].map((property) =>
  ({ property, message: "Use element() or setText()." }));

module.exports = [
  js.configs.recommended,
  {
    rules: {
      curly: "error", eqeqeq: "error", "no-eval": "error", "no-implied-eval": "error",
      "no-var": "error", "prefer-const": "error",
    },
  },
  {
    files: ["examples/simulator/web/page/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: { "no-restricted-properties": ["error", ...markup], strict: ["error", "global"] },
  },
  {
    files: ["tests/**/*.js", "tools/**/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
  },
];
