import { describe, expect, it, vi } from "vitest";
import { parseRuns } from "../../../src/parse/runs/parse-runs.js";
import { logRow, salesRun, toCsv } from "../../support/example-runs.js";

const run = salesRun();
const row = logRow(run);
const pretty = JSON.stringify(run, null, 2);
const compact = JSON.stringify(run);
const expected = parseRuns(pretty);
const copy = { activityType: "Copy", activityRunId: "copy", status: "Succeeded", output: { dataRead: 1 } };

function rekey(value, rename, keepsKeys = false) {
  if (Array.isArray(value)) return value.map((item) => rekey(item, rename));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      keepsKeys ? key : rename(key),
      rekey(member, rename, ["metrics", "streams", "sources"].includes(key)),
    ]),
  );
}

function withDates(Start, End, overrides = {}) {
  return toCsv([{ ...row, Start, End, TimeGenerated: End, ...overrides }]);
}

function renameColumns(rename) {
  return Object.fromEntries(Object.entries(row).map(([key, value]) => [rename(key), value]));
}

const startMs = Date.parse(run.activityRunStart);
const { Input, Output, Error: _, ...columns } = row;
const { runStatus, ...restOfOutput } = run.output;

const JSON_FORMS = {
  "a REST reply": { value: [copy, run], continuationToken: "+#:~=" },
  "pages in a list": [{ value: [copy] }, { value: [run] }],
  "a wrapper of one's own": { result: { runs: [run] } },
  "Python's snake case": rekey(run, (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
  "upper-case keys": rekey(run, (key) => key.toUpperCase()),
  "az's offsets": { ...run, activityRunStart: "2026-02-10T17:31:34.000000+01:00" },
  "Windows PowerShell's dates": { ...run, activityRunStart: `/Date(${startMs})/`, output: Output },
  "PowerShell's date objects": { ...run, activityRunStart: { value: `/Date(${startMs})/`, DateTime: "Tuesday" } },
  "a diagnostic-log blob": { records: [{ ...columns, properties: { Input: run.input, Output: run.output } }] },
  "a Log Analytics row": [row],
  "a Log Analytics reply": {
    tables: [
      { name: "PrimaryResult", columns: Object.keys(row).map((name) => ({ name })), rows: [Object.values(row)] },
    ],
  },
  "AzureDiagnostics columns": renameColumns((key) => (key === "Output" ? "properties_Output_s" : `${key}_s`)),
  "AzureDiagnostics with a column for each value": {
    ...columns,
    Input_s: Input,
    properties_Output_runStatus_computeAcquisitionDuration_d: runStatus.computeAcquisitionDuration,
    properties_Output_runStatus_dsl_s: runStatus.dsl,
    properties_Output_runStatus_metrics_SinkSales_s: JSON.stringify(runStatus.metrics.SinkSales),
    properties_Output_effectiveIntegrationRuntime_s: restOfOutput.effectiveIntegrationRuntime,
    properties_Output_billingReference_s: JSON.stringify(restOfOutput.billingReference),
  },
  "an output stringified twice": { ...row, Output: JSON.stringify(Output) },
  "a run stringified whole": compact,
};

const TEXT_FORMS = {
  "JSON Lines": `${JSON.stringify(copy)}\r\n\r\n${compact}\r\n`,
  "documents in a row": `${JSON.stringify(copy, null, 2)}\ufeff${pretty}`,
  "warnings with brackets": `\x1b[33mWARNING: [preview] use {name} or [[x]], {"a": <b>}\x1b[0m\n[12:00] go\n${pretty}\nDone.`,
  "a title that looks like a CSV header": `Output, as saved\n${pretty}`,
  "a PowerShell list above the JSON": `ActivityName : Load\n\n${pretty}`,
  "numbers as strings": JSON.stringify(run, (_key, value) => (typeof value === "number" ? String(value) : value)),
  "a last comma and a comment": pretty.replace(/\n\}$/, ", // saved\n}"),
  "Python's print": compact.replaceAll('":', '": ').replaceAll('"', "'").replaceAll("null", "None"),
  CSV: toCsv([row]),
  "CSV with sep=;": `sep=;\r\n${toCsv([row], ";")}`,
  "CSV with a title": `Query results, February\r\n\r\n${toCsv([row])},,,\r\n`,
  "tabs with no quotes": `${Object.keys(row).join("\t")}\n${Object.values(row).join("\t")}\n`,
  "the portal's headers": toCsv([renameColumns((key) => (/^(Time|Start|End)/.test(key) ? `${key} [UTC]` : key))]),
  "American dates": withDates("2/10/2026, 4:31:34.000 PM", "2/10/2026, 4:32:18.000 PM"),
  "British dates": withDates("10/02/2026, 16:31:34.000", "10/02/2026, 16:32:18.000"),
  "German dates": withDates("10.2.2026, 16:31:34,000", "10.2.2026, 16:32:18,000"),
  "PowerShell's list view": Object.entries(row)
    .map(([key, value]) => `${key.padEnd(14)}: ${value.match(/.{1,60}/g).join(`\r\n${" ".repeat(16)}`)}`)
    .join("\r\n"),
};

const BYTE_FORMS = {
  "UTF-8 with a mark": Buffer.from(`\ufeff${pretty}`),
  "UTF-16": Buffer.from(`\ufeff${pretty.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16 with no mark": Buffer.from(pretty, "utf16le"),
  "big-endian UTF-16": Buffer.from(toCsv([row]), "utf16le").swap16(),
  "Windows-1252": Buffer.from(pretty, "latin1"),
};

describe("one run, however it was saved", () => {
  it("reads the clean file", () => {
    expect(expected).toMatchObject([{ flow: "df_café_sales", durationMs: 44_000, startedAtMs: startMs }]);
    expect(expected[0].sinks[0].stages[0].partitionTimesMs).toEqual([9000, 28_000]);
  });

  it.each(Object.entries(JSON_FORMS))("%s", (_name, json) => {
    expect(parseRuns(JSON.stringify(json))).toEqual(expected);
  });

  it.each(Object.entries({ ...TEXT_FORMS, ...BYTE_FORMS }))("%s", (_name, input) => {
    expect(parseRuns(input)).toEqual(expected);
  });

  it("takes a time with no zone as UTC in any zone", () => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const runs = parseRuns(withDates("2026-02-10 16:31:34", "2026-02-10T16:32:18"));
    vi.unstubAllEnvs();
    expect(runs).toEqual(expected);
  });

  it.each([
    ["Studio's output", `Output\n${JSON.stringify(run.output, null, "\t")}`],
    ["a bare runStatus", JSON.stringify(runStatus)],
    ["a list of outputs as strings", JSON.stringify([Output], null, 2)],
    ["a table with one column", toCsv([{ Output }])],
    [
      "PowerShell's members",
      Object.entries(run.output).reduce(
        (text, [key, value]) => `${text}"${key}": ${JSON.stringify(value, null, 2)}\r\n`,
        "",
      ),
    ],
  ])("reads the metrics in %s", (_name, text) => {
    const { sinks, graph } = expected[0];
    expect(parseRuns(text)).toMatchObject([
      { sinks, graph, logging: "verbose", cluster: { coreCount: 8 }, flow: null },
    ]);
  });
});

describe("several records of one run", () => {
  const running = logRow(salesRun({ status: "InProgress" }));

  it("count once, by the latest, in any order", () => {
    expect(parseRuns(toCsv([running, row]))).toEqual(expected);
    expect(parseRuns(toCsv([row, { ...running, ActivityRunId: row.ActivityRunId.toUpperCase() }]))).toEqual(expected);
  });

  it("go by the log's time when both have ended", () => {
    const later = { ...row, Status: "Failed", TimeGenerated: "2026-02-10T18:00:00Z" };
    expect(parseRuns(toCsv([later, row]))).toMatchObject([{ status: "Failed" }]);
  });

  it("prefer a whole output to a cut one", () => {
    const cut = { ...row, Output: Output.slice(0, 300), TimeGenerated: "2026-02-10T18:00:00Z" };
    expect(parseRuns(JSON.stringify([run, cut]))).toEqual(expected);
  });

  it("take the flow's name from an earlier record", () => {
    expect(parseRuns(toCsv([running, { ...row, Input: "" }]))).toEqual(expected);
  });
});

describe("an error on its own", () => {
  const failed = salesRun({ error: { code: "DF-Executor-OutOfMemoryError", message: "at Sink 'SinkSales': full" } });
  const message = `Operation on target Load sales failed: ${failed.error.message}`;
  const pipelineRun = { runId: failed.pipelineRunId, pipelineName: "pl_nightly", status: "Failed", message };

  it.each([JSON.stringify(failed.error), failed.error.message, message, JSON.stringify(pipelineRun)])(
    "is a failed run with no metrics: %s",
    (text) => {
      const failure = { category: "memory", stream: "SinkSales" };
      expect(parseRuns(text)).toMatchObject([{ status: "Failed", output: "missing", failure }]);
    },
  );

  it("is not counted beside its own activity run", () => {
    expect(parseRuns(JSON.stringify([pipelineRun, failed]))).toMatchObject([{ output: "present" }]);
  });
});
