import { describe, expect, it } from "vitest";
import { analyzeRun } from "../../../src/analysis/run/analyze-run.js";
import { flowFrom } from "../../support/definitions.js";
import { runOf, SALES_GRAPH, salesRun } from "../../support/rules.js";

const sources = [{ name: "orders" }];
const stage = (id, ms, ...streams) => ({ id, ms, streams });
const workOf = (run) => {
  const { readMs, transformMs, writeMs } = analyzeRun(run).phases;
  return [readMs, transformMs, writeMs];
};
const withSink = (run, index, change) => ({ ...run, sinks: run.sinks.with(index, { ...run.sinks[index], ...change }) });

describe("phases", () => {
  it("counts as write only what remains of the sink's time, and its post-processing", () => {
    expect(analyzeRun(salesRun({ sink: { writeMs: 7000, postProcessingMs: 1000 } })).phases).toEqual({
      startupMs: 3000,
      readMs: 10_000,
      transformMs: 10_000,
      writeMs: 18_000,
      otherMs: 2000,
    });
  });

  it("takes a step's kind from the graph, whatever type its stream has", () => {
    const run = runOf({ graph: SALES_GRAPH, sinks: [{ name: "sales", stages: [stage(0, 9000, "sales", "totals")] }] });
    for (const stream of run.sinks[0].stages[0].streams) stream.type = "source";
    expect(workOf(run)).toEqual([0, 9000, 0]);
  });

  describe("with a stage listed under two sinks", () => {
    const sink = (name, shared, id) => ({ name, sources, stages: [shared, stage(id, 20_000, name)], writeMs: 1000 });
    const shared = stage(0, 100_000, "orders");
    const both = (second) => runOf({ durationMs: 400_000, sinks: [sink("a", shared, 1), sink("b", second, 2)] });

    it("counts it once, when both sinks waited for it", () => {
      expect(workOf(both(shared))).toEqual([100_000, 0, 42_000]);
      expect(analyzeRun(both(shared)).stages).toHaveLength(3);
    });

    it("counts it once, when either sink reused its result", () => {
      for (const index of [0, 1])
        expect(workOf(withSink(both(shared), index, { processingMs: 21_000 }))).toEqual([100_000, 0, 42_000]);
    });

    it("counts both when their figures differ, or they have no number", () => {
      expect(workOf(both(stage(0, 90_000, "orders")))[0]).toBe(190_000);
      const unnumbered = both(shared);
      for (const each of unnumbered.sinks.flatMap(({ stages }) => stages)) each.id = null;
      expect(workOf(unnumbered)[0]).toBe(200_000);
    });
  });

  it("fits parallel sinks into the run", () => {
    const sinks = ["a", "b"].map((name, id) => ({ name, stages: [stage(id, 100_000, name)] }));
    expect(analyzeRun(runOf({ sinks, durationMs: 113_000 })).phases).toMatchObject({ writeMs: 110_000, otherMs: 0 });
  });

  it("places overlapping stages by their end times", () => {
    const stages = [stage(0, 100_000, "orders"), stage(1, 100_000, "orders"), stage(2, 20_000, "totals")];
    const run = withSink(salesRun({ sink: { stages } }), 0, { processingMs: 150_000 });
    run.sinks[0].stages[0].endedAtMs = run.sinks[0].stages[1].endedAtMs;
    expect(workOf(run)).toEqual([100_000, 20_000, 30_000]);
  });

  it("reports what was not measured as null", () => {
    expect(analyzeRun(runOf({ output: "secure", durationMs: 5000 }))).toMatchObject({
      bottleneck: "unknown",
      confidence: "low",
      phases: { startupMs: null, readMs: null, transformMs: null, writeMs: null, otherMs: 5000 },
    });
  });
});

describe("a stage that holds a source and a sink", () => {
  const run = runOf({ sinks: [{ name: "sales", sources, stages: [stage(0, 600_000, "orders", "sales")] }] });

  it("is read, with low confidence and write as the other candidate", () => {
    expect(analyzeRun(run)).toMatchObject({ bottleneck: "read", confidence: "low", otherCandidate: "write" });
  });

  it("is write when the definition or the database says so", () => {
    const settled = { bottleneck: "write", confidence: "medium", otherCandidate: "read" };
    const flow = flowFrom(
      "source() ~> orders\norders sink(partitionFileNames: ['a.csv'], partitionBy('hash', 1)) ~> sales",
    );
    expect(analyzeRun(run, flow)).toMatchObject(settled);
    expect(analyzeRun(run, null, [{ database: "sales", streams: ["sales"], isSaturated: true }])).toMatchObject(
      settled,
    );
  });

  it("leaves confidence high when start-up outweighs it either way", () => {
    expect(analyzeRun({ ...run, startupMs: 900_000, durationMs: 1_510_000 })).toMatchObject({
      bottleneck: "startup",
      confidence: "high",
    });
  });
});

it("guesses the phases of nameless stages from the graph", () => {
  const { stages, confidence } = analyzeRun(salesRun({ logging: "none", transform: { ms: 500_000 } }));
  expect(stages.map(({ phase }) => phase)).toEqual(["read", "transform", "transform"]);
  expect(confidence).toBe("low");
});
