import { describe, expect, it } from "vitest";
import { partitions } from "../../sandbox/example/run-output.js";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { findingOf, MILLION, rulesFiredBy, salesRun } from "../support/rules.js";

const slowOne = { ms: 300_000, partitionTimesMs: partitions(8, 10_000, 300_000) };

describe("straggler-partition", () => {
  it("tells even rows with uneven times from skew", () => {
    const { findings } = diagnose(salesRun({ transform: slowOne }));
    expect(findings).toMatchObject([{ rule: "straggler-partition", estimatedSavingMs: 207_500 }]);
    expect(findings[0]?.fix).toContain("Repartitioning will not help");
  });
  it("does not blame rows that are only a little uneven", () => {
    const partitionRows = partitions(8, MILLION, 1.7 * MILLION);
    expect(rulesFiredBy(salesRun({ transform: { ...slowOne, partitionRows } }))).toEqual(["straggler-partition"]);
  });
  it("points at the store when writing", () => {
    expect(findingOf("straggler-partition", salesRun({ write: slowOne }))).toMatchObject({
      phase: "write",
      fix: expect.stringContaining("throttling"),
    });
  });
  it("admits that it may be skew when rows were not counted", () => {
    expect(
      findingOf("straggler-partition", salesRun({ transform: { ...slowOne, partitionRows: [] } }))?.evidence,
    ).toContain("may be skew");
  });
});
