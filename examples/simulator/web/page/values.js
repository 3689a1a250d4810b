"use strict";
// Between the API's values, which are those of the bus, and what people see and type.

const SWITCH = [{ value: 0, text: "Off" }, { value: 1, text: "On" }];

const notation = (() => {
  // In decimal, so that 1005 and -3 give exactly 1.005.
  function scale(number, exponent) {
    const [digits, power = 0] = String(number).split(/e/i);
    return Number(`${digits}e${Number(power) + exponent}`);
  }

  function format({ format: kind, exponent, texts }, value) {
    if (kind === "string" || kind === "wide") {
      return value;
    }
    if (kind === "bool" || kind === "enumeration") {
      return (texts ?? SWITCH).find((choice) => choice.value === value)?.text ?? String(value);
    }
    if (kind === "bits") {
      return texts.filter(({ bit }) => (value >>> bit) & 1).map(({ text }) => text).join(", ") || "None";
    }
    if (kind === "ipv4") {
      return [24, 16, 8, 0].map((shift) => (value >>> shift) & 255).join(".");
    }
    if (kind === "hex") {
      return `0x${hex(value)}`;
    }
    return String(scale(value, exponent));
  }

  function parseFloat32({ exponent }, text) {
    if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?$/i.test(text)) {
      throw new Error("expected a number, with a point before any decimals");
    }
    const value = scale(text, -exponent);
    if (!Number.isFinite(Math.fround(value))) {
      throw new Error(`the value is too ${value < 0 ? "small" : "large"}`);
    }
    return value;
  }

  // It stays a string, since a Number would round it.
  function parseWide({ minimum, maximum }, text) {
    if (!/^([-+]?\d+|0x[\da-f]+)$/i.test(text)) {
      throw new Error("expected a whole number");
    }
    const value = BigInt(text);
    if (value < BigInt(minimum) || value > BigInt(maximum)) {
      throw new Error(`the value is too ${value < BigInt(minimum) ? "small" : "large"}`);
    }
    return String(value);
  }

  function parse(parameter, typed) {
    const text = typed.trim();
    if (parameter.format === "string") {
      return typed;
    }
    if (parameter.format === "float") {
      return parseFloat32(parameter, text);
    }
    if (parameter.format === "wide") {
      return parseWide(parameter, text);
    }
    if (parameter.format === "ipv4") {
      const bytes = text.split(".");
      if (bytes.length !== 4 || !bytes.every((byte) => /^\d{1,3}$/.test(byte) && byte <= 255)) {
        throw new Error("expected four numbers from 0 to 255, as in 192.168.10.4");
      }
      return bytes.reduce((sum, byte) => sum * 256 + Number(byte), 0);
    }
    const isHex = parameter.exponent === 0 && /^0x[\da-f]+$/i.test(text);
    if (!isHex && !/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text)) {
      throw new Error("expected a number, with a point before any decimals");
    }
    const value = Number(isHex ? text : `${text}e${-parameter.exponent}`);
    if (Math.abs(value) >= 2 ** 32 || value < -(2 ** 31)) {
      throw new Error(`the value is too ${value < 0 ? "small" : "large"}`);
    }
    if (!Number.isInteger(value)) {
      throw new Error(`expected a multiple of ${format(parameter, 1)}`);
    }
    return value;
  }

  return { format, parse };
})();
