import { describe, expect, it } from "vitest";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { defined, evenStage, findingOf, salesRun, salesScript } from "../support/rules.js";

describe("too-few-partitions", () => {
  it("repartitions the step before the narrow stage", () => {
    const finding = findingOf(
      "too-few-partitions",
      salesRun({ coreCount: 32, transform: evenStage(["totals"], 320, { count: 2 }) }),
    );
    expect(finding).toMatchObject({ stream: "totals", estimatedSavingMs: 280_000 });
    expect(finding?.evidence).toContain("on 2 partitions, with 14 of 16 worker cores idle");
    expect(finding?.fix).toContain(
      "On `orders`, choose Optimize > `Set partitioning` > `Round robin` with 32 partitions",
    );
  });
  it("splits the files of a source, which partitioning cannot speed up", () => {
    expect(
      findingOf("too-few-partitions", salesRun({ read: evenStage(["orders"], 300, { count: 1 }) }))?.fix,
    ).toContain("into 8 files or more");
  });
  it("is silent on a short stage, on a few rows, and on a SQL source with the guide's four partitions", () => {
    expect(
      findingOf("too-few-partitions", salesRun({ transform: evenStage(["totals"], 20, { count: 1 }) })),
    ).toBeUndefined();
    expect(
      findingOf("too-few-partitions", salesRun({ transform: evenStage(["totals"], 300, { count: 1, rows: 12 }) })),
    ).toBeUndefined();
    expect(
      findingOf(
        "too-few-partitions",
        salesRun({ coreCount: 80, source: { store: "sqlserver" }, read: evenStage(["orders"], 300, { count: 4 }) }),
      ),
    ).toBeUndefined();
  });
  it("gives way to the setting that causes it", () => {
    const options = defined(salesScript({ source: "partitionBy('hash', 1)" }));
    expect(diagnose(salesRun({ transform: evenStage(["totals"], 400, { count: 1 }) }), options).findings).toMatchObject(
      [{ rule: "single-partition", stream: "orders", estimatedSavingMs: 300_000 }],
    );
  });
  it("goes by the count of partitions alone, with no saving", () => {
    const run = salesRun({ transform: evenStage(["totals"], 400, { count: 1 }) });
    const stage = run.sinks[0].stages[1];
    stage.partitionTimesMs = [];
    stage.streams[0].partitionRows = [];
    expect(findingOf("too-few-partitions", run)).toMatchObject({ stream: "totals", estimatedSavingMs: null });
  });
  it("gives the risk that fits the sink", () => {
    const write = evenStage(["sales"], 400, { count: 1 });
    expect(findingOf("too-few-partitions", salesRun({ write, sink: { store: "sqlserver" } }))?.fix).toContain(
      "several writers",
    );
    expect(findingOf("too-few-partitions", salesRun({ write, sink: { store: "adlsgen2" } }))?.fix).toContain(
      "several files",
    );
  });
});
