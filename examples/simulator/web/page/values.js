"use strict";
// Between the API's values, which are those of the bus, and what people see and type.
/* global hex */
/* exported notation, SWITCH */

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
    if (kind === "bool" || (texts && kind !== "bits")) {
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

  const withUnit = (parameter, value) => `${format(parameter, value)} ${parameter.unit ?? ""}`.trim();

  // The simulator would name the limit as the bus has it, and not in its unit.
  function withinLimits(parameter, value) {
    const limit = (name) => (typeof value === "bigint" ? BigInt(parameter[name]) : parameter[name]);
    if (value > limit("maximum")) {
      throw new Error(`the value is too large: the maximum is ${withUnit(parameter, parameter.maximum)}`);
    }
    if (value < limit("minimum")) {
      throw new Error(`the value is too small: the minimum is ${withUnit(parameter, parameter.minimum)}`);
    }
    return value;
  }

  function parseFloat32(parameter, text) {
    if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?$/i.test(text)) {
      throw new Error("expected a number, with a point before any decimals");
    }
    return withinLimits(parameter, scale(text, -parameter.exponent));
  }

  // It stays a string, since a Number would round it.
  function parseWide(parameter, text) {
    if (!/^([-+]?\d+|0x[\da-f]+)$/i.test(text)) {
      throw new Error("expected a whole number");
    }
    return String(withinLimits(parameter, BigInt(text)));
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
      return withinLimits(parameter, bytes.reduce((sum, byte) => sum * 256 + Number(byte), 0));
    }
    const isHex = parameter.exponent === 0 && /^0x[\da-f]+$/i.test(text);
    if (!isHex && !/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text)) {
      throw new Error("expected a number, with a point before any decimals");
    }
    const value = withinLimits(parameter, Number(isHex ? text : `${text}e${-parameter.exponent}`));
    if (!Number.isInteger(value)) {
      throw new Error(`expected a multiple of ${format(parameter, 1)}`);
    }
    return value;
  }

  // Much of the world writes 1200 as 1.200. Returns both values, unless only one can be meant.
  function readings(parameter, typed) {
    const text = typed.trim();
    const looksGrouped = /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(text)
      && (text.endsWith("0") || parameter.unit === "rpm");
    if (!looksGrouped || !["decimal", "float"].includes(parameter.format)) {
      return [];
    }
    return [text, text.replace(".", "")].map((number) => scale(number, -parameter.exponent));
  }

  return { format, parse, readings, withUnit };
})();
