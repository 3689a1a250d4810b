"use strict";
// Tells how to connect a master, until a first frame has passed.
/* global byId, element */
/* exported showAdvice */

const showAdvice = (() => {
  let shown = "";

  // Browsers keep the clipboard from a page that is served beyond loopback without TLS.
  async function copy(code, button) {
    getSelection().selectAllChildren(code);
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = document.execCommand("copy") ? "Copied" : "Selected";
    }
    setTimeout(() => { button.textContent = "Copy"; }, 2000);
  }

  function step({ text, command }) {
    const code = element("code", {}, command);
    const button = element("button", {}, "Copy");
    button.onclick = () => copy(code, button);
    return element("div", {},
      element("p", { class: "quiet" }, text), element("div", { class: "command" }, code, button));
  }

  return ({ advice, frames }) => {
    byId("idle").hidden = frames.some(({ direction }) => direction === "rx");
    if (JSON.stringify(advice) !== shown) {
      shown = JSON.stringify(advice);
      byId("advice").replaceChildren(...advice.map(step));
    }
  };
})();
