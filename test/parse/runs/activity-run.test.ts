import { expect, it } from "vitest";
import { readActivityRun } from "../../../src/parse/runs/activity-run.js";
import { readGraph } from "../../../src/parse/runs/graph.js";
import { readPipelineRun } from "../../../src/parse/runs/pipeline-run.js";
import { logRow, salesRun } from "../../support/example-runs.js";

function readSink(sink) {
  return readActivityRun({ runStatus: { metrics: { sink } } }).sinks[0];
}

it("passes over other activities", () => {
  expect(readActivityRun({ ...salesRun(), activityType: "Copy" })).toBeNull();
});

it.each(["verbose", "basic", "none"])("tells logging level %s with and without the input", (logging) => {
  const run = salesRun({ logging });
  expect([readActivityRun(run).logging, readActivityRun(run.output).logging]).toEqual([logging, logging]);
});

it("does not take None's zeros for measurements", () => {
  const [sink] = readActivityRun(salesRun({ logging: "none" })).sinks;
  expect(sink).toMatchObject({ rowsWritten: null, store: null, postProcessingMs: 0 });
  expect(sink.stages[0]).toMatchObject({ rowsRead: 1000, rowsWritten: null, bytesRead: null });
});

it("does not take the zeros of a sink that never ran for measurements", () => {
  const sink = readSink({ sinkProcessingTime: 0, rowsWritten: 0, progressState: {}, stages: [{ time: 0 }] });
  expect(sink).toMatchObject({ processingMs: null, rowsWritten: null, stages: [{ id: null, elapsedMs: null }] });
});

it.each([-5, 1e15, "NaN", true, {}])("takes %j as not measured", (figure) => {
  const sink = readSink({ sinkProcessingTime: figure, stages: [{ time: figure, partitionTimes: [1, figure] }] });
  expect(sink).toMatchObject({ processingMs: null, stages: [{ elapsedMs: null, partitionTimesMs: [] }] });
});

it("sums details, and leaves out those that are not times", () => {
  const details = { preSQLDuration: [5, "7"], tempTable: ["##T_1"] };
  expect(readSink({ sinkProcessingTime: 20, details }).detailsMs).toEqual(new Map([["presqlduration", 12]]));
});

it("takes the core count from the input, and from the cluster's name only without it", () => {
  const run = { ...salesRun({ coreCount: 16 }), input: { compute: { coreCount: 32 } } };
  expect([run, run.output].map((json) => readActivityRun(json).cluster.coreCount)).toEqual([32, 16]);
});

it("takes the Azure CLI's None for an empty cell", () => {
  const row = logRow(salesRun({ status: "Failed" }), { ErrorCode: "None", ErrorMessage: "None" });
  expect(readActivityRun(row).failure).toMatchObject({ code: null, message: null });
});

it("gives a running run no end and no duration", () => {
  const run = readActivityRun(logRow(salesRun({ status: "InProgress" })));
  expect(run).toMatchObject({ status: "InProgress", endedAtMs: null, durationMs: null, output: "missing" });
});

it("says why there are no metrics", () => {
  const row = logRow(salesRun());
  const cut = readActivityRun({ ...row, Output: row.Output.slice(0, 400) });
  expect(cut).toMatchObject({ output: "cut-off", startupMs: 3000, durationMs: 44_000, sinks: [] });
  expect(readActivityRun(salesRun({ output: "secure" })).output).toBe("secure");
  expect(readActivityRun({ SecureOutput: "**********" }).output).toBe("secure");
});

it("gives a failure to failed runs alone", () => {
  expect(readActivityRun(salesRun({ status: "Cancelled", error: { message: "Cancelled" } })).failure).toBeNull();
  expect(readActivityRun(salesRun({ status: "Failed" })).failure.kind).toBe("unexplained");
  const row = logRow(salesRun({ status: "Failed" }), { ErrorCode: 4502, ErrorMessage: "Throttled" });
  expect(readActivityRun(row).failure).toMatchObject({ category: "concurrency-limit", message: "Throttled" });
});

it("keeps step names that objects use themselves", () => {
  const sinks = [{ name: "__proto__", sources: [{ name: "constructor" }] }];
  const run = readActivityRun(JSON.parse(JSON.stringify(salesRun({ sinks }))));
  expect(run.sinks).toMatchObject(sinks);
});

it("reads a graph with splits and joins", () => {
  expect(readGraph("parameters{\n}\nsource() ~> a\n\na split() ~> s@(x,\n y)\ns@x,\n a join() ~> j")).toEqual([
    { name: "a", kind: "source", inputs: [] },
    { name: "s", kind: "split", inputs: ["a"] },
    { name: "j", kind: "join", inputs: ["s", "a"] },
  ]);
});

it("reads a pipeline run", () => {
  const json = {
    runId: "B",
    runGroupId: "a",
    pipelineName: "pl",
    status: "Cancelled",
    runStart: new Date(Date.UTC(2026, 0, 1)),
    runEnd: null,
    lastUpdated: "2026-01-01T00:00:09.1234567Z",
    invokedBy: { name: "Run child", pipelineRunId: "P" },
    message: "pwd=example;",
  };
  expect(readPipelineRun(json)).toMatchObject({
    runId: "b",
    isRerun: true,
    parentRunId: "p",
    startedAtMs: Date.UTC(2026, 0, 1),
    endedAtMs: Date.UTC(2026, 0, 1) + 9123,
    message: "pwd=[redacted];",
  });
});
