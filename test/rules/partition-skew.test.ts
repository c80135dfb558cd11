import { describe, expect, it } from "vitest";
import { partitions } from "../../sandbox/example/run-output.js";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { defined, findingOf, MILLION, salesRun, whyNotChecked } from "../support/rules.js";

const allInOne = {
  ms: 400_000,
  partitionTimesMs: partitions(8, 0, 400_000),
  partitionRows: partitions(8, 0, 8 * MILLION),
};

describe("partition-skew", () => {
  it("finds eight partitions with every row in one, which the guide's thresholds pass", () => {
    const { findings } = diagnose(salesRun({ transform: allInOne }));
    expect(findings).toMatchObject([{ rule: "partition-skew", stream: "totals", estimatedSavingMs: 300_000 }]);
    expect(findings[0]?.evidence).toContain(
      "100% of the rows, 8.0 times its share, and 7 are empty (skewness 2.3, kurtosis 6.1)",
    );
  });
  it("works from rows alone, and says so", () => {
    expect(findingOf("partition-skew", salesRun({ transform: { ...allInOne, partitionTimesMs: [] } }))).toMatchObject({
      estimatedSavingMs: 300_000,
      savingBasis: expect.stringContaining("shared out by rows"),
    });
  });
  it("pools many small losses into one finding", () => {
    const stages = Array.from({ length: 40 }, () => ({ streams: ["totals"], ...allInOne }));
    expect(findingOf("partition-skew", salesRun({ sink: { stages } }))).toMatchObject({
      estimatedSavingMs: 12_000_000,
      evidence: expect.stringContaining("39 other stages"),
    });
  });
  it("is silent on a small skew in a long run", () => {
    const transform = {
      ms: 12_000,
      partitionTimesMs: partitions(8, 500, 12_000),
      partitionRows: allInOne.partitionRows,
    };
    expect(findingOf("partition-skew", salesRun({ transform, sink: { writeMs: 7_200_000 } }))).toBeUndefined();
  });
  it("hashes on the key of the next join", () => {
    const script =
      "source() ~> orders\nsource() ~> stock\norders filter(true()) ~> totals\nstock, totals join(sku == item) ~> joined\njoined sink() ~> sales";
    expect(findingOf("partition-skew", salesRun({ transform: allInOne }), defined(script))?.fix).toContain(
      "`Hash` on `item`, the key of `joined`, with 8 partitions",
    );
  });
  it.each([
    ["basic", "Basic"],
    ["none", "None"],
  ] as const)("says what logging level %s hides", (logging, label) => {
    expect(whyNotChecked("partition-skew", salesRun({ transform: allInOne, logging }))).toMatch(
      new RegExp(`${label} hides .*\`Verbose\``),
    );
  });
});
