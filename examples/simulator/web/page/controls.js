"use strict";
// The buttons that command the motor, raise faults, and spoil the cable or the supply.
/* global api, byId, choice, element, sentence, setText */
/* exported controls */

const controls = (() => {
  let unit = null;
  let station = null;
  let faults = [];

  async function send(noteId, query, makeBody) {
    try {
      await api("POST", `commands?${query}`, makeBody());
      setText(byId(noteId), "");
    } catch (error) {
      setText(byId(noteId), sentence(error.message));
    }
  }

  const toUnit = (makeBody) =>
    send("command-error", choice.query(), () => ({ address: unit?.address, ...makeBody() }));

  const toStation = (makeBody) =>
    send("bench-error", byId("whole-line").checked ? "" : choice.query(), makeBody);

  // Number() alone would take 1.000 for 1, and nothing for 0.
  function wholeNumber(id) {
    const text = byId(id).value.trim();
    if (!/^[-+]?\d+$/.test(text)) {
      throw new Error("expected a whole number, without a point or a comma");
    }
    return Number(text);
  }

  function onSubmit(id, action) {
    byId(id).onsubmit = (event) => {
      event.preventDefault();
      action();
    };
  }

  function showFaultName() {
    const number = Number(byId("fault-number").value);
    byId("fault-name").value = faults.some((fault) => fault.number === number) ? number : "";
  }

  function showFaults(list) {
    if (JSON.stringify(list) !== JSON.stringify(faults)) {
      faults = list;
      byId("fault-name").replaceChildren(
        ...list.map(({ number, name }) => element("option", { value: number }, name)),
        element("option", { value: "" }, "Another number"));
      showFaultName();
    }
  }

  function showMishaps({ powered, cut, delay_ms: delay, replies_to_lose: lost }) {
    setText(byId("mishaps"), [
      !powered && "The power is off.",
      cut && "The cable is cut.",
      delay && `Replies are ${delay} ms late.`,
      lost && (lost === 1 ? "The next reply is lost." : `The next ${lost} replies are lost.`),
    ].filter(Boolean).join(" "));
  }

  function show(state, shownUnit, unitFaults) {
    unit = shownUnit;
    station = state.stations.find(({ address }) => address === state.station);
    byId("commands").hidden = !unit.virtual;
    byId("plug").hidden = unit.address === 0;
    byId("autosetup").hidden = unit.address !== 0 || unit.speed_rpm !== null;
    byId("control").hidden = !unit.local;
    byId("scope").hidden = state.stations.length === 1;
    setText(byId("plug"), unit.offline ? "Put back on the bus" : "Take off the bus");
    setText(byId("cable"), station.cut ? "Mend cable" : "Cut cable");
    setText(byId("power"), station.powered ? "Power off" : "Power on");
    showFaults(unitFaults);
    showMishaps(station);
  }

  onSubmit("local", () => toUnit(() => ({ command: "run", rpm: wholeNumber("rpm") })));
  onSubmit("commands", () => toUnit(() => ({ command: "fault", fault: wholeNumber("fault-number") })));
  for (const command of ["stop", "remote", "reset", "autosetup"]) {
    byId(command).onclick = () => toUnit(() => ({ command }));
  }
  byId("plug").onclick = () => toUnit(() => ({ command: unit.offline ? "online" : "offline" }));
  byId("fault-number").oninput = showFaultName;
  byId("fault-name").onchange = () => { byId("fault-number").value = byId("fault-name").value; };

  byId("cable").onclick = () => toStation(() => ({ command: station.cut ? "mend" : "cut" }));
  byId("power").onclick = () =>
    toStation(() => ({ command: "power", power: station.powered ? "off" : "on" }));
  byId("cycle").onclick = () => toStation(() => ({ command: "power", power: "cycle" }));
  onSubmit("delay", () => toStation(() => ({ command: "delay", ms: wholeNumber("delay-ms") })));
  onSubmit("lose", () => toStation(() => ({ command: "lose", count: wholeNumber("lose-count") })));

  return { show };
})();
