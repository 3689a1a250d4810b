"use strict";
// The parameter list. People see and type values in their units; the API has the bus's numbers.

const parameters = (() => {
  let rows = new Map();
  let layout = "";
  let latestRequest = 0;

  function limitsOf(parameter, show) {
    const { format, minimum, maximum } = parameter;
    if (format === "string") {
      return `up to ${parameter.max_length} characters`;
    }
    const hasRange = !["bool", "enumeration", "bits", "command"].includes(format);
    return hasRange ? `${notation.format(parameter, minimum)} to ${show(maximum)}` : "";
  }

  class Row {
    constructor(parameter) {
      const { key, name, unit, writable } = parameter;
      const show = (value) => `${notation.format(parameter, value)} ${unit ?? ""}`.trim();
      const isCommand = parameter.format === "command";
      const verb = isCommand ? "Run" : "Set";
      const detail = (label, text) => element("td", { class: "quiet", "data-label": label }, text);
      this.parameter = parameter;
      this.value = null;
      this.isEdited = false;
      // WEG's parameter numbers are their indexes.
      this.terms = `${key} p${key.padStart(4, "0")} ${name} ${unit ?? ""}`.toLowerCase();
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
        this.attempt(() => this.write(), isCommand ? "Done." : "Saved.");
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

    async attempt(action, success) {
      try {
        await action();
        this.tell(success, false);
      } catch (error) {
        this.tell(sentence(error.message), true);
      }
    }

    async write() {
      const value = this.editor.read();
      await api("PUT", `parameters/${this.parameter.key}`, { value });
      latestRequest++; // A list that is on its way has the old value.
      this.isEdited = false;
      this.show(value);
    }

    async read() {
      const { value } = await api("GET", `parameters/${this.parameter.key}`);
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
      shown += !row.node.hidden;
    }
    setText(byId("parameter-count"), shown === rows.size ? `${shown}` : `${shown} of ${rows.size}`);
  }

  async function refresh(address) {
    const request = ++latestRequest;
    const list = (await api("GET", `parameters?address=${address}`)).parameters;
    if (request !== latestRequest) {
      return;
    }
    const newLayout = list.map(({ key, writable }) => `${key} ${writable}`).join();
    if (newLayout !== layout) {
      layout = newLayout;
      rows = new Map(list.map((parameter) => [parameter.key, new Row(parameter)]));
      byId("parameters").replaceChildren(...[...rows.values()].map((row) => row.node));
      filter();
    }
    list.forEach((parameter) => rows.get(parameter.key).update(parameter));
  }

  byId("search").oninput = filter;
  return { refresh };
})();
