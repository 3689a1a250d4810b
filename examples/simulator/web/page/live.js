"use strict";
// Polls the state, shows it, and sends the buttons' commands.

(() => {
  const STATE_PERIOD_MS = 200;
  const PARAMETERS_PERIOD_MS = 1000;
  let state = null;
  let unit = null;
  let parametersDue = 0;

  const nameOf = ({ name, address }) => (address ? `${name} ${address}` : name);

  function stateOf({ state: text, fault }) {
    if (!fault) {
      return text;
    }
    return ["Fault", "Alarm"].includes(text) ? `${text} ${fault}` : `Fault ${fault}: ${text}`;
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

  function choose(address) {
    unit = state.units.find((other) => other.address === address);
    parametersDue = 0;
    setText(byId("command-error"), "");
    showUnit();
  }

  // The buttons outlive each update, so that they keep the keyboard's focus.
  function showUnitButtons() {
    const bar = byId("units");
    const addresses = state.units.map(({ address }) => address).join();
    bar.hidden = state.units.length === 1;
    if (bar.dataset.addresses !== addresses) {
      bar.dataset.addresses = addresses;
      bar.replaceChildren(...state.units.map(({ address }) => {
        const button = element("button", { id: `unit-${address}` }, element("b", {}), element("span", {}));
        button.onclick = () => choose(address);
        return button;
      }));
    }
    for (const other of state.units) {
      const button = byId(`unit-${other.address}`);
      const speed = other.speed_rpm && !other.fault ? `, ${Math.round(other.speed_rpm)} rpm` : "";
      button.setAttribute("aria-pressed", other === unit);
      setText(button.firstChild, nameOf(other));
      setText(button.lastChild, other.fault ? `Fault ${other.fault}` : other.state + speed);
      button.lastChild.className = other.health;
    }
  }

  function showUnit() {
    const hasMotor = unit.speed_rpm !== null;
    showUnitButtons();
    setText(byId("unit-name"), nameOf(unit));
    showBadge("unit-state", stateOf(unit), unit.health);
    byId("commands").hidden = !unit.virtual;
    byId("plug").hidden = unit.address === 0;
    byId("autosetup").hidden = unit.address !== 0 || hasMotor;
    setText(byId("plug"), unit.offline ? "Put back on the bus" : "Take off the bus");
    byId("motor").hidden = !hasMotor;
    if (hasMotor) {
      setText(byId("speed"), String(Math.round(unit.speed_rpm)));
      setText(byId("setpoint"), String(Math.round(unit.setpoint_rpm)));
      byId("position-figure").hidden = unit.position === null;
      setText(byId("position"), String(unit.position));
      plot.draw(unit.address);
    }
    byId("words").hidden = unit.inputs.length === 0;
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
    unit = state.units.find(({ address }) => address === unit?.address)
      ?? state.units[1] ?? state.units[0];
    showUnit();
  }

  function showTrouble(reason) {
    byId("gone").hidden = !reason;
    setText(byId("gone"), reason ? `${sentence(reason)} These values are old. Trying again…` : "");
    document.body.classList.toggle("stale", Boolean(reason));
  }

  async function poll() {
    try {
      state = await api("GET", "state");
      showState();
      if (performance.now() >= parametersDue) {
        parametersDue = performance.now() + PARAMETERS_PERIOD_MS;
        await parameters.refresh(unit.address);
      }
      showTrouble(null);
    } catch (error) {
      showTrouble(error.message);
    }
    setTimeout(poll, STATE_PERIOD_MS);
  }

  async function send(command, more) {
    try {
      await api("POST", "commands", { command, address: unit?.address, ...more });
      setText(byId("command-error"), "");
    } catch (error) {
      setText(byId("command-error"), sentence(error.message));
    }
  }

  byId("commands").onsubmit = (event) => {
    event.preventDefault();
    send("fault", { fault: Number(byId("fault-number").value) });
  };
  byId("reset").onclick = () => send("reset");
  byId("plug").onclick = () => send(unit.offline ? "online" : "offline");
  byId("autosetup").onclick = () => send("autosetup");
  poll();
})();
