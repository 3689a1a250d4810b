"use strict";
// Chooses what the page shows: a station, one of its units, and on a phone a tab.
/* global byId, element, setText */
/* exported choice */

const choice = (() => {
  const chosen = { station: null, unit: null, onChange() {} };

  const nameOf = ({ name, address }) => (address ? `${name} ${address}` : name);

  // The buttons outlive each update, so that they keep the keyboard's focus.
  function showButtons(kind, items) {
    const bar = byId(`${kind}s`);
    const addresses = items.map(({ address }) => address).join();
    bar.hidden = items.length === 1;
    if (bar.dataset.addresses !== addresses) {
      bar.dataset.addresses = addresses;
      bar.replaceChildren(...items.map(({ address }) => {
        const button = element("button", { id: `${kind}-${address}` }, element("b", {}), element("span", {}));
        button.onclick = () => {
          chosen[kind] = address;
          chosen.onChange();
        };
        return button;
      }));
    }
    for (const { address, name, text, health } of items) {
      const button = byId(`${kind}-${address}`);
      button.setAttribute("aria-pressed", address === chosen[kind]);
      setText(button.firstChild, name);
      setText(button.lastChild, text);
      button.lastChild.className = health;
    }
  }

  function summaryOf({ powered, cut, fault, speed_rpm: speed, bus_state: text, health }) {
    if (powered && cut) {
      return { text: "Cable cut", health: "warning" };
    }
    if (fault) {
      return { text: `Fault ${fault}`, health: "fault" };
    }
    return speed ? { text: `${speed} rpm`, health: "good" } : { text, health };
  }

  // Returns the unit to show.
  function show({ station, stations, units }) {
    const unit = units.find(({ address }) => address === chosen.unit) ?? units[1] ?? units[0];
    chosen.station ??= station;
    chosen.unit = unit.address;
    showButtons("station", stations.map((other) =>
      ({ address: other.address, name: `Station ${other.address}`, ...summaryOf(other) })));
    showButtons("unit", units.map((other) => {
      const speed = other.speed_rpm ? `, ${Math.round(other.speed_rpm)} rpm` : "";
      const text = other.fault ? `Fault ${other.fault}` : other.state + speed;
      return { address: other.address, name: nameOf(other), text, health: other.health };
    }));
    return unit;
  }

  function showTab(name) {
    for (const tab of byId("tabs").children) {
      tab.setAttribute("aria-pressed", tab.value === name);
    }
    for (const part of document.querySelectorAll("[data-tab]")) {
      part.classList.toggle("elsewhere", part.dataset.tab !== name);
    }
  }

  for (const tab of byId("tabs").children) {
    tab.onclick = () => showTab(tab.value);
  }
  showTab("drive");

  const query = () => (chosen.station === null ? "" : `station=${chosen.station}`);
  return Object.assign(chosen, { show, nameOf, query });
})();
