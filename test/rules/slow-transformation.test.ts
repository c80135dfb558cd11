import { describe, expect, it } from "vitest";
import { evenStage, findingOf, rulesFiredBy, salesRun } from "../support/rules.js";

describe("slow-transformation", () => {
  it("names the heavy step, and the size that the replay supports", () => {
    const finding = findingOf("slow-transformation", salesRun({ transform: evenStage(["totals"], 150) }));
    expect(finding).toMatchObject({ stream: "totals", fix: expect.stringContaining("16 cores") });
  });
  it("offers no cores that would sit idle", () => {
    expect(
      findingOf("slow-transformation", salesRun({ transform: evenStage(["totals"], 300, { count: 4 }) }))?.fix,
    ).not.toContain("cores");
  });
  it("asks for Verbose when the partitions are hidden", () => {
    expect(
      findingOf("slow-transformation", salesRun({ transform: evenStage(["totals"], 300), logging: "basic" }))?.fix,
    ).toContain("`Verbose`");
  });
  it("leaves the cores to the rule about them", () => {
    const run = salesRun({ transform: evenStage(["totals"], 1200, { count: 200 }) });
    expect(rulesFiredBy(run)).toEqual(["undersized-cluster", "slow-transformation"]);
    expect(findingOf("slow-transformation", run)?.fix).not.toContain("cores");
  });
  it("gives way to specific advice, and is silent on a quick run", () => {
    expect(rulesFiredBy(salesRun({ transform: evenStage(["totals"], 1200, { count: 1 }) }))).toEqual([
      "too-few-partitions",
    ]);
    expect(findingOf("slow-transformation", salesRun({ transform: evenStage(["totals"], 40) }))).toBeUndefined();
  });
});
