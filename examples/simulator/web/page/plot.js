"use strict";
// Setpoint and speed over time, sampled by the page itself.
/* global byId */
/* exported plot */

const plot = (() => {
  const SPAN_MS = 30000;
  const GAP_MS = 2500;
  const MARGIN = { left: 44, right: 12, top: 8, bottom: 20 };
  const samplesByAddress = new Map();

  function record(units) {
    const time = performance.now();
    for (const { address, speed_rpm: speed, setpoint_rpm: setpoint } of units) {
      const kept = (samplesByAddress.get(address) ?? []).filter((old) => time - old.time < SPAN_MS);
      samplesByAddress.set(address, [...kept, { time, speed, setpoint }]);
    }
  }

  // Round limits that hold zero and every sample.
  function axisFor(samples) {
    const values = samples.flatMap((sample) => [sample.speed, sample.setpoint]);
    const low = Math.min(0, ...values) * 1.05;
    const high = Math.max(low < 0 ? 0 : 90, ...values) * 1.05;
    const rough = (high - low) / 4;
    const decade = 10 ** Math.floor(Math.log10(Math.max(rough, 1)));
    const step = decade * [1, 2, 5, 10].find((factor) => decade * factor >= rough);
    return { low: Math.floor(low / step) * step, high: Math.ceil(high / step) * step, step };
  }

  function draw(address) {
    const canvas = byId("plot");
    const { clientWidth: width, clientHeight: height } = canvas;
    const samples = samplesByAddress.get(address);
    const style = getComputedStyle(canvas);
    const axis = axisFor(samples);
    const now = samples.at(-1).time;
    const right = width - MARGIN.right;
    const bottom = height - MARGIN.bottom;
    const x = (time) => right - (now - time) / SPAN_MS * (right - MARGIN.left);
    const y = (rpm) => bottom - (rpm - axis.low) / (axis.high - axis.low) * (bottom - MARGIN.top);

    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11px ${style.fontFamily}`;
    pen.textAlign = "right";
    for (let rpm = axis.low; rpm <= axis.high; rpm += axis.step) {
      pen.fillStyle = style.getPropertyValue("--line");
      pen.fillRect(MARGIN.left, Math.round(y(rpm)), right - MARGIN.left, 1);
      pen.fillStyle = style.getPropertyValue("--quiet");
      pen.fillText(rpm, MARGIN.left - 8, y(rpm) + 4);
    }
    pen.textAlign = "center";
    for (let age = 0; age <= SPAN_MS; age += SPAN_MS / 3) {
      pen.fillText(age ? `−${age / 1000} s` : "now", x(now - age), height - 3);
    }

    pen.lineWidth = 2;
    pen.lineJoin = "round";
    for (const [name, colour, dashes] of [["setpoint", "--setpoint", [5, 4]], ["speed", "--accent", []]]) {
      pen.strokeStyle = style.getPropertyValue(colour);
      pen.setLineDash(dashes);
      pen.beginPath();
      samples.forEach((sample, position) => {
        const follows = position > 0 && sample.time - samples[position - 1].time < GAP_MS;
        pen[follows ? "lineTo" : "moveTo"](x(sample.time), y(sample[name]));
      });
      pen.stroke();
    }
  }

  return { record, draw, clear: () => samplesByAddress.clear() };
})();
