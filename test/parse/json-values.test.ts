import { expect, it } from "vitest";
import { decodeText } from "../../src/parse/decode-text.js";
import { asTimeMs } from "../../src/parse/json-times.js";
import { asNumber, field } from "../../src/parse/json-values.js";

it("finds own fields in any spelling, the exact one first", () => {
  expect(field({ Level: 4, level: "Error" }, "level")).toBe("Error");
  expect(field({ RUN_ID: 1 }, "runId")).toBe(1);
  expect(field({}, "constructor")).toBeUndefined();
});

it.each([
  [" 12 ", 12],
  ["1.5E3", 1500],
  ["145,868", 145_868],
  ["0,385", 0.385],
  ["1.234,5", 1234.5],
  ["", null],
  ["0x10", null],
  ["1e999", null],
])("reads the number %j", (text, number) => {
  expect(asNumber(text)).toBe(number);
});

it.each([
  ["Tuesday, February 10, 2026 12:31:00 AM", "2026-02-10T00:31:00Z"],
  ["Tue, 10 Feb 2026 16:31:34 GMT", "2026-02-10T16:31:34Z"],
  ["25/02/2026 4:31 pm", "2026-02-25T16:31:00Z"],
  ["2026-02-10T16:31:34.9999999-05:30", "2026-02-10T22:01:34.999Z"],
  [1_770_000_000, "2026-02-02T02:40:00Z"],
])("reads the time %j", (value, iso) => {
  expect(asTimeMs(value)).toBe(Date.parse(iso));
});

it.each(["1601-01-01T00:00:00Z", "0001-01-01T00:00:00", "2026-02-30", "soon", "", 0])(
  "finds no time in %j",
  (value) => {
    expect(asTimeMs(value)).toBeNull();
  },
);

it("decodes the characters in which Windows-1252 differs from Latin-1", () => {
  expect(decodeText(Uint8Array.of(0x80, 0x93, 0xe9, 0x9f))).toBe("€“éŸ");
});

it("keeps UTF-8 that has one stray byte", () => {
  expect(decodeText(Uint8Array.of(0xc3, 0xa9, 0x20, 0x92))).toBe("é \ufffd");
});
