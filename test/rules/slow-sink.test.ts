import { describe, expect, it } from "vitest";
import { evenStage, findingOf, salesRun } from "../support/rules.js";

describe("slow-sink", () => {
  it.each([
    ["sqlserver", "table", "scale it up"],
    ["synapseanalytics", "table", "Enable staging"],
    ["adlsgen2", "parquet", "File name option"],
    ["adlsgen2", "delta", "Optimized write"],
  ])("gives the checks for %s as %s", (store, format, check) => {
    expect(findingOf("slow-sink", salesRun({ sink: { store, format, writeMs: 300_000 } }))).toMatchObject({
      stream: "sales",
      fix: expect.stringContaining(check),
    });
  });
  it("points at a script that took most of the time", () => {
    const sink = { store: "sqlserver", writeMs: 300_000, detailsMs: { postSQLDuration: 280_000 } };
    expect(findingOf("slow-sink", salesRun({ sink }))?.evidence).toContain("4 min 40 s on its post SQL script");
  });
  it("does not blame the sink for its stages, nor when it reports none", () => {
    expect(findingOf("slow-sink", salesRun({ transform: evenStage(["totals"], 600) }))).toBeUndefined();
    expect(findingOf("slow-sink", salesRun({ sink: { stages: [], writeMs: 600_000 } }))).toBeUndefined();
  });
});
