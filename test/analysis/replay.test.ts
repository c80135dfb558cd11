import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { replayEstimator, replayMs } from "../../src/analysis/replay.js";

function replayPlainly(timesMs, cores) {
  const freeAtMs = Array(cores).fill(0);
  for (const ms of timesMs) freeAtMs[freeAtMs.indexOf(Math.min(...freeAtMs))] += ms;
  return Math.max(...freeAtMs);
}

describe("replayMs", () => {
  it("gives each partition to the first free core", () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(1000), { maxLength: 200, size: "max" }),
        fc.integer({ min: 1, max: 40 }),
        (timesMs, cores) => {
          expect(replayMs(timesMs, cores)).toBe(replayPlainly(timesMs, cores));
        },
      ),
    );
  });
});

describe("replayEstimator", () => {
  const CORES = [4, 8, 16, 32, 64, 128, 256];
  const errorsMs = (timesMs) =>
    CORES.map((cores) => Math.abs(replayEstimator(timesMs)(cores) - replayMs(timesMs, cores)));
  const partitions = (length, timeOf) => Array.from({ length }, (_, index) => timeOf(index));
  const mostlyEmpty = (index) => (index % 3 === 0 ? 1000 : 10);

  it("is exact for equal partitions, and for up to 1,000 of any kind", () => {
    expect(Math.max(...errorsMs(partitions(1100, () => 1000)), ...errorsMs(partitions(1000, mostlyEmpty)))).toBe(0);
  });

  it.each([
    ["varied", (index) => 500 + ((index * 7919) % 1000)],
    ["mostly empty", mostlyEmpty],
    ["front-loaded", (index) => (index < 400 ? 1000 : 0)],
    ["dominated by one", (index) => (index === 700 ? 200_000 : 1000)],
  ])("is within the longest partition's time for more that are %s", (_, timeOf) => {
    const timesMs = partitions(1100, timeOf);
    expect(Math.max(...errorsMs(timesMs))).toBeLessThan(Math.max(...timesMs));
  });
});
