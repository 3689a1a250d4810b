"use strict";
// Polls the state, and shows it.
/* global api, byId, choice, controls, element, hex, parameters, plot, sentence, setChildren */
/* global setText, showAdvice */

(() => {
  const STATE_PERIOD_MS = 200;
  const PARAMETERS_PERIOD_MS = 1000;
  let state = null;
  let unit = null;
  let parametersDue = 0;

  function stateOf({ state: text, fault }, faults) {
    if (!fault) {
      return text;
    }
    if (!["Fault", "Alarm"].includes(text)) {
      return `Fault ${fault}: ${text}`;
    }
    const name = faults.find(({ number }) => number === fault)?.name;
    return name ? `${text} ${fault}: ${name}` : `${text} ${fault}`;
  }

  function showBadge(id, text, health) {
    setText(byId(id), text);
    byId(id).className = `badge ${health}`;
  }

  const fact = (name, value, kind = "") =>
    element("div", {}, element("dt", {}, name), element("dd", { class: kind }, value));

  function showFacts(id, facts) {
    setChildren(byId(id), Object.entries(facts).map(([name, value]) => fact(name, value)));
  }

  function showLeds() {
    setChildren(byId("leds"), state.leds.map(({ name, colour, state: light }) =>
      element("li", {},
        element("span", { class: `led ${colour} ${light}` }),
        element("b", {}, name),
        element("small", {}, light === "on" ? colour : light))));
  }

  function showLines(id, lines) {
    const clock = (ms) => `${new Date(ms).toTimeString().slice(0, 8)}.${String(ms).slice(-3)}`;
    setChildren(byId(id), lines.map(({ time_ms: time, direction, text }) =>
      element("li", {},
        element("span", { class: "quiet" }, clock(time)),
        direction ? element("span", { class: direction }, direction) : "",
        element("span", {}, text))).reverse());
  }

  function showWords(id, prefix, words) {
    const label = (word) => element("small", {}, `${prefix}${words.indexOf(word) + 1}`);
    const digits = (word) => element("code", {}, hex(word.value));
    const bit = ({ bit: number, name, set }) =>
      element("li", { class: set ? "set" : "", "aria-label": `Bit ${number}, ${name}: ${+set}` },
        element("code", {}, number), name);
    const rows = words.filter((word) => word.name).map((word) =>
      element("div", { class: "word" },
        element("p", {}, label(word), word.name,
          element("span", { class: "reading" }, word.reading), digits(word)),
        element("ul", { class: "bits" }, ...word.bits.map(bit))));
    const further = words.filter((word) => !word.name)
      .map((word) => element("span", {}, label(word), digits(word)));
    if (further.length) {
      rows.push(element("div", { class: "word further" }, ...further));
    }
    setChildren(byId(id), rows);
  }

  function showUnit() {
    unit = choice.show(state);
    const hasMotor = unit.speed_rpm !== null;
    const faults = unit.address ? state.drive_faults : state.faults;
    setText(byId("unit-name"), choice.nameOf(unit));
    showBadge("unit-state", stateOf(unit, faults), unit.health);
    controls.show(state, unit, faults);
    byId("motor").hidden = !hasMotor;
    if (hasMotor) {
      setText(byId("speed"), String(Math.round(unit.speed_rpm)));
      setText(byId("setpoint"), String(Math.round(unit.setpoint_rpm)));
      byId("position-figure").hidden = unit.position === null;
      setText(byId("position"), String(unit.position));
      plot.draw(unit.address);
    }
    showWords("outputs", "PO", unit.outputs);
    showWords("inputs", "PI", unit.inputs);
  }

  function showState() {
    document.title = `${state.device.toUpperCase()} · movifb-sim`;
    setText(byId("title"), state.title);
    setText(byId("endpoint"), state.endpoint);
    setText(byId("user"), state.user ? ` · logged in as ${state.user}` : "");
    byId("log-in").hidden = state.user !== "observer";
    showLeds();
    showBadge("bus-state", state.bus.state, state.bus.health);
    showFacts("bus", state.bus.details);
    showFacts("identity", state.identity);
    setChildren(byId("counters"), state.counters.map(({ name, value, error }) =>
      fact(name, value, error && value ? "fault" : "")));
    if (!byId("pause").checked) {
      showLines("frames", state.frames);
    }
    showLines("events", state.events);
    plot.record(state.units);
    showAdvice(state);
    showUnit();
  }

  function showTrouble(reason) {
    byId("gone").hidden = !reason;
    setText(byId("gone"), reason ? `${sentence(reason)} These values are old. Trying again…` : "");
    document.body.classList.toggle("stale", Boolean(reason));
  }

  async function poll() {
    try {
      const fresh = await api("GET", `state?${choice.query()}`);
      if (fresh.station !== state?.station) {
        plot.clear();
      }
      state = fresh;
      showState();
      if (performance.now() >= parametersDue && state.station === choice.station) {
        parametersDue = performance.now() + PARAMETERS_PERIOD_MS;
        await parameters.refresh(unit.address);
      }
      showTrouble(null);
    } catch (error) {
      // The simulator may have been started again, with other addresses.
      if (error.message.startsWith("no station")) {
        choice.station = null;
      }
      showTrouble(error.message);
    }
    setTimeout(poll, STATE_PERIOD_MS);
  }

  choice.onChange = () => {
    parametersDue = 0;
    parameters.clear();
    setText(byId("command-error"), "");
    setText(byId("bench-error"), "");
    showUnit();
  };
  poll();
})();
