import fc from "fast-check";
import { CORE_COUNTS } from "../../src/analysis/cluster-sizes.js";
import type { Run } from "../../src/model/run.js";
import { defined, runOf } from "./rules.js";

// Synthetic runs of one flow whose figures need not agree with each other, and any settings for that flow.

const ms = fc.oneof(
  fc.nat(20_000),
  fc.integer({ min: 60_000, max: 2_000_000 }),
  fc.double({ min: 0, max: 900_000, noNaN: true }),
);
const orMissing = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { freq: 6 });
const store = fc.constantFrom(
  { store: "sqlserver", format: "table" },
  { store: "adlsgen2", format: "delimited" },
  { store: "adlsgen2", format: "parquet" },
  { store: "cosmosdb", format: "document" },
);

const stage = fc
  .record({
    id: fc.nat(3),
    streams: fc.subarray(["orders", "regions", "joined", "totals", "sales", "archive"], { maxLength: 3 }),
    ms,
    count: fc.constantFrom(0, 1, 2, 8, 40, 300),
    hotRows: fc.constantFrom(1, 1, 60),
    hotTime: fc.constantFrom(1, 1, 60),
    eachRows: fc.constantFrom(0, 100, 2_000_000),
    busyShare: fc.constantFrom(0, 0.2, 1, 1, 3),
  })
  .map(({ count, hotRows, hotTime, eachRows, busyShare, ...rest }) => {
    const eachMs = (rest.ms * busyShare) / (hotTime - 1 + Math.ceil(count / 4));
    const listOf = (each: number, hot: number) => Array.from({ length: count }, (_, index) => each * (index ? 1 : hot));
    return { ...rest, partitionRows: listOf(eachRows, hotRows), partitionTimesMs: listOf(eachMs, hotTime) };
  });

const sink = fc.record({
  store,
  sourceStore: store,
  stages: fc.array(stage, { maxLength: 3 }),
  processingMs: fc.option(ms, { freq: 2 }),
  writeMs: ms,
  postProcessingMs: fc.oneof(fc.constant(0), ms),
  listingMs: fc.oneof(fc.constant(0), ms),
});

const FAILURES = [
  { code: "DF-Executor-OutOfMemoryError", message: "at Sink 'sales': Out of memory" },
  { code: "DF-Executor-BroadcastTimeout", message: "Timed out" },
];

export const anyRun: fc.Arbitrary<Run> = fc
  .record({
    sinks: fc.array(sink, { maxLength: 2 }),
    shared: fc.array(stage, { maxLength: 1 }),
    startupMs: orMissing(ms),
    durationMs: fc.oneof(fc.constant(undefined), fc.constant(undefined), orMissing(ms)),
    coreCount: orMissing(fc.constantFrom(8, 8, ...CORE_COUNTS)),
    logging: fc.constantFrom("verbose", "verbose", "verbose", "basic", "none"),
    error: fc.constantFrom(...FAILURES, ...Array(8).fill(undefined)),
  })
  .map(({ sinks, shared, startupMs, durationMs, coreCount, logging, error }) => {
    const run = runOf({
      logging,
      error,
      startupMs: startupMs ?? 0,
      graph: scriptWith({}).split("\n"),
      sinks: sinks.map((each, index) => ({
        ...each,
        ...each.store,
        name: index === 0 ? "sales" : "archive",
        stages: [...shared, ...each.stages],
        sources: [
          { name: "orders", ...each.sourceStore, detailsMs: { pathResolutionDuration: each.listingMs } },
          { name: "regions", rows: 50 },
        ],
      })),
    });
    return {
      ...run,
      startupMs,
      durationMs: durationMs === undefined ? run.durationMs : durationMs,
      cluster: { ...run.cluster, coreCount },
      sinks: run.sinks.map((each, index) => ({
        ...each,
        processingMs: sinks[index]?.processingMs ?? each.processingMs,
      })),
    };
  });

function scriptWith({ source = "", join = "", sink = "" }) {
  return [
    `source(${source}) ~> orders`,
    "source() ~> regions",
    `orders, regions join(${join}) ~> joined`,
    "joined aggregate() ~> totals",
    `totals sink(${sink}) ~> sales`,
    "totals sink() ~> archive",
  ].join("\n");
}

const settings = fc.record({
  source: fc.constantFrom("", "partitionBy('hash', 1)", "partitionBy('external', 64)", "partitionBy('roundRobin', 8)"),
  join: fc.constantFrom("off", "auto", "both").map((broadcast) => `region == id, broadcast: '${broadcast}'`),
  sink: fc.constantFrom(
    "",
    "partitionFileNames: ['a.csv'], partitionBy('hash', 1)",
    "rowUrlColumn: 'a'",
    "errorHandlingOption: 'allErrors', batchSize: 10",
  ),
});

export const anyOptions = fc.oneof(
  fc.constant({}),
  settings.map((each) => defined(scriptWith(each), { activity: {} })),
);
