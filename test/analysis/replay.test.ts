import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { replayMs } from "../../src/analysis/replay.js";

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
