"use strict";
// The parameter list. People see and type values in their units; the API has the bus's numbers.
/* global api, byId, choice, createField, element, notation, sentence, setText */
/* exported parameters */

const parameters = (() => {
  const PAGE_ROWS = 8; // on a phone
  let page = 0;
  let rows = new Map();
  let layout = "";
  let latestRequest = 0;

  function limitsOf(parameter, show) {
    const { format, minimum, maximum } = parameter;
    if (format === "string") {
      return `up to ${parameter.max_length} characters`;
    }
    const hasRange = !["bool", "enumeration", "bits", "command"].includes(format) && !parameter.texts;
    return hasRange ? `${notation.format(parameter, minimum)} to ${show(maximum)}` : "";
  }

  class Row {
    constructor(parameter) {
      const { key, number, unit, writable } = parameter;
      const name = !number || parameter.name.startsWith(number) ? parameter.name : `${number} ${parameter.name}`;
      const show = (value) => notation.withUnit(parameter, value);
      const isCommand = parameter.format === "command";
      const verb = isCommand ? "Run" : "Set";
      const detail = (label, text) => element("td", { class: "quiet", "data-label": label }, text);
      this.parameter = parameter;
      this.path = `parameters/${key}?${choice.query()}`;
      this.value = null;
      this.isEdited = false;
      this.terms = `${key} ${name} ${number?.replace(/^P0+/, "P") ?? ""} ${unit ?? ""}`.toLowerCase();
      this.editor = createField(parameter,
        { id: `value-${key}`, "aria-label": name, "aria-describedby": `note-${key}` });
      this.field = this.editor.node;
      this.note = element("p", { id: `note-${key}`, "aria-live": "polite" });
      this.raw = detail("On the bus", "");
      this.readButton = element("button", { type: "button", "aria-label": `Read ${name}` }, "Read");
      const form = element("form", {}, this.field, element("small", {}, unit ?? ""),
        writable ? element("button", { "aria-label": `${verb} ${name}` }, verb) : "", this.readButton);
      this.node = element("tr", {},
        element("td", {}, element("code", {}, key)),
        element("th", { scope: "row" }, name),
        element("td", { class: "value" }, form, this.note),
        this.raw,
        detail("Limits", writable ? limitsOf(parameter, show) : ""),
        detail("Default", writable && !isCommand ? show(parameter.default) : ""));

      form.onsubmit = (event) => {
        event.preventDefault();
        const readings = this.editor.readings?.() ?? [];
        if (readings.length) {
          this.ask(readings);
        } else {
          this.attempt(() => this.write(this.editor.read()), isCommand ? "Done." : "Saved.");
        }
      };
      this.readButton.onclick = () => this.attempt(() => this.read(), "");
      this.field.oninput = this.field.onchange = () => {
        this.isEdited = true;
        this.tell("", false);
      };
      this.field.onkeydown = (event) => {
        if (event.key === "Escape") {
          this.isEdited = false;
          this.tell("", false);
          this.show(this.value);
        }
      };
    }

    tell(text, isError) {
      this.note.textContent = text;
      this.note.className = isError ? "error" : "good";
      this.field.setAttribute("aria-invalid", isError);
    }

    ask(readings) {
      this.tell("Which do you mean?", false);
      this.note.className = "warning";
      this.note.append(...readings.map((value) => {
        const button = element("button", {}, notation.withUnit(this.parameter, value));
        const checked = () => notation.parse(this.parameter, notation.format(this.parameter, value));
        button.onclick = () => {
          this.field.focus();
          this.attempt(() => this.write(checked()), "Saved.");
        };
        return button;
      }));
    }

    async attempt(action, success) {
      try {
        await action();
        this.tell(success, false);
      } catch (error) {
        this.tell(sentence(error.message), true);
      }
    }

    async write(value) {
      await api("PUT", this.path, { value });
      latestRequest++; // A list that is on its way has the old value.
      this.isEdited = false;
      this.show(value);
    }

    async read() {
      const { value } = await api("GET", this.path);
      this.isEdited = false;
      this.show(value);
    }

    show(value) {
      this.value = value;
      setText(this.raw, String(value ?? ""));
      if (!this.isEdited) {
        this.editor.show(value);
      }
    }

    // The list has no values for a drive that must be asked over the SBus.
    update({ value }) {
      if (value !== null || this.readButton.hidden) {
        this.show(value);
      }
      this.readButton.hidden = value !== null;
    }
  }

  function filter() {
    const words = byId("search").value.toLowerCase().split(/\s+/);
    let shown = 0;
    for (const row of rows.values()) {
      row.node.hidden = !words.every((word) => row.terms.includes(word));
      row.node.classList.toggle("elsewhere", Math.floor(shown / PAGE_ROWS) !== page);
      shown += !row.node.hidden;
    }
    const pages = Math.max(1, Math.ceil(shown / PAGE_ROWS));
    setText(byId("page-number"), `Page ${page + 1} of ${pages}`);
    byId("previous").disabled = page === 0;
    byId("next").disabled = page + 1 === pages;
    setText(byId("parameter-count"), shown === rows.size ? `${shown}` : `${shown} of ${rows.size}`);
  }

  function turnTo(number) {
    page = number;
    filter();
  }

  async function refresh(address) {
    const request = ++latestRequest;
    const station = choice.query();
    const list = (await api("GET", `parameters?address=${address}&${station}`)).parameters;
    if (request !== latestRequest || station !== choice.query()) {
      return;
    }
    const newLayout = station + list.map(({ key, writable }) => `${key} ${writable}`).join();
    if (newLayout !== layout) {
      layout = newLayout;
      rows = new Map(list.map((parameter) => [parameter.key, new Row(parameter)]));
      byId("parameters").replaceChildren(...[...rows.values()].map((row) => row.node));
      turnTo(0);
    }
    list.forEach((parameter) => rows.get(parameter.key).update(parameter));
  }

  // No edit may go to a station that is no longer shown.
  function clear() {
    latestRequest++;
    layout = "";
    byId("parameters").replaceChildren();
  }

  byId("search").oninput = () => turnTo(0);
  byId("previous").onclick = () => turnTo(page - 1);
  byId("next").onclick = () => turnTo(page + 1);
  return { refresh, clear };
})();
