"use strict";
// The control for each kind of parameter: its `node`, `read()` for the value in it, and `show()`.
/* global element, notation, SWITCH */
/* exported createField */

const createField = (() => {
  function typed(parameter, attributes) {
    const node = parameter.writable
      ? element("input", { ...attributes, autocomplete: "off", spellcheck: false })
      : element("output", { ...attributes, "aria-live": "off" });
    return {
      node,
      read: () => notation.parse(parameter, node.value),
      readings: () => notation.readings(parameter, node.value),
      show(value) {
        const text = value === null ? "" : notation.format(parameter, value);
        if (node.value !== text) {
          node.value = text;
        }
      },
    };
  }

  // Beside an enumeration, a short range of numbers may have names for some of them.
  function choicesOf(parameter) {
    const { format, texts, minimum, maximum } = parameter;
    if (format !== "decimal" || parameter.only_texts) {
      return texts ?? SWITCH;
    }
    return Array.from({ length: maximum - minimum + 1 }, (_, position) => minimum + position)
      .map((value) => ({ value, text: notation.format(parameter, value) }));
  }

  function list(parameter, attributes) {
    const options = choicesOf(parameter).map(({ value, text }) => element("option", { value }, text));
    const node = element("select", attributes, ...options);
    let shown;
    node.addEventListener("change", () => { shown = undefined; });
    return {
      node,
      read: () => Number(node.value),
      // Setting it anew at each refresh would disturb an open list.
      show(value) {
        if (value !== shown) {
          node.value = shown = value;
        }
      },
    };
  }

  function bits({ texts }, attributes) {
    const boxes = texts.map(({ bit }) => element("input", { type: "checkbox", value: bit }));
    const labels = texts.map(({ text }, position) => element("label", {}, boxes[position], text));
    return {
      node: element("span", { ...attributes, role: "group" }, ...labels),
      read: () => boxes.reduce((sum, box) => sum + (box.checked ? 2 ** box.value : 0), 0),
      show: (value) => boxes.forEach((box) => { box.checked = (value >>> box.value) & 1; }),
    };
  }

  // Any value but its default runs a command.
  function command({ minimum, maximum, default: idle }, attributes) {
    return {
      node: element("output", attributes),
      read: () => (maximum !== idle ? maximum : minimum),
      show() {},
    };
  }

  const editors = { bool: list, enumeration: list, bits, command };

  return (parameter, attributes) => {
    const editor = editors[parameter.format] ?? (parameter.texts ? list : typed);
    return (parameter.writable ? editor : typed)(parameter, attributes);
  };
})();
