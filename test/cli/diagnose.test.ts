import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { EXAMPLE_FACTORY_ID } from "../../sandbox/example/factory.js";
import { buildActivityRun } from "../../sandbox/example/run-output.js";
import { checkMessage } from "../../sandbox/slack/check-blocks.js";
import { startExampleSandbox } from "../support/bot.js";
import { ROOT, runCli } from "../support/cli.js";
import { describeWithPublicData, publicDataPath } from "../support/public-data.js";

const slowWrite = buildActivityRun({
  flow: "df_export",
  sinks: [
    {
      name: "out",
      format: "parquet",
      store: "adlsgen2",
      writeMs: 600_000,
      sources: [{ name: "src" }],
      stages: [{ ms: 30_000, streams: ["src"] }],
    },
  ],
});
const scriptLines = ["source() ~> src", "src sink(partitionFileNames:['all.parquet'], partitionBy('hash', 1)) ~> out"];
const files = {
  "run.json": slowWrite,
  "factory/dataflow/df_export.json": {
    name: "df_export",
    properties: { type: "MappingDataFlow", typeProperties: { scriptLines } },
  },
};

async function diagnoses(args, options = {}) {
  const { exitCode, stdout, stderr } = await runCli(["diagnose", ...args, "--format", "json"], { files, ...options });
  expect(exitCode, stderr).toBe(0);
  const document = JSON.parse(stdout);
  expect(document.schemaVersion).toBe(1);
  return document.diagnoses;
}

const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);

test("JSON has every field of the public interface", async () => {
  const [diagnosis] = await diagnoses(["-"], { stdin: JSON.stringify(slowWrite) });
  expect(diagnosis).toMatchObject({
    run: {
      flow: "df_export",
      pipeline: "pl_example",
      activityRunId: slowWrite.activityRunId,
      status: "Succeeded",
      durationMs: 635_000,
    },
    bottleneck: "write",
    confidence: "high",
    phases: { startupMs: 3000, readMs: 30_000, transformMs: 0, writeMs: 600_000, otherMs: 2000 },
    stages: [
      { sink: "out", stage: 0, phase: "read", elapsedMs: 30_000, partitions: null, skewness: null, kurtosis: null },
    ],
    failure: null,
    sizing: expect.any(Array),
    notChecked: expect.arrayContaining([{ rule: "single-file-sink", reason: expect.any(String) }]),
  });
  expect(Object.keys(diagnosis.findings[0])).toEqual(
    expect.arrayContaining([
      "rule",
      "severity",
      "flow",
      "stream",
      "file",
      "evidence",
      "fix",
      "estimatedSavingMs",
      "url",
    ]),
  );
});

test("--definitions joins a saved run to a checkout", async () => {
  const [{ findings }] = await diagnoses(["run.json", "--definitions", "factory"]);
  expect(findings[0]).toMatchObject({
    rule: "single-file-sink",
    stream: "out",
    file: join("factory", "dataflow", "df_export.json"),
  });
});

test("a rule is turned off by a flag, or by a settings file as Windows saves it", async () => {
  const yaml = Buffer.from("\ufeffrules:\r\n  disabled: [slow-sink]\r\n", "utf16le");
  expect(rulesOf((await diagnoses(["run.json", "--disable", "slow-sink:other"]))[0])).toContain("slow-sink");
  expect(rulesOf((await diagnoses(["run.json", "--disable", "slow-sink:DF_EXPORT"]))[0])).not.toContain("slow-sink");
  expect(rulesOf((await diagnoses(["run.json"], { files: { ...files, "dataflow.yaml": yaml } }))[0])).not.toContain(
    "slow-sink",
  );
});

test("text, Markdown and Slack open with the same verdict", async () => {
  const print = async (format) => (await runCli(["diagnose", "run.json", "--format", format], { files })).stdout;
  expect(await print("text")).toMatch(/^df_export spent 10 min of its 10 min 35 s \(94%\) writing/);
  expect(await print("markdown")).toMatch(/^\*\*`df_export` spent 10 min of/);
  const message = JSON.parse(await print("slack"));
  expect(message.text).toMatch(/^df_export spent 10 min of/);
  expect(checkMessage(message)).toEqual([]);
});

test.each([
  [["diagnose", "missing.json"], /missing\.json/],
  [["diagnose", "cut.json"], /cut\.json.*cut off/i],
  [["diagnose", "df_export"], /df_export: there is no such file, and no factory is set up/],
  [["diagnose", "run.json", "--format", "xml"], /Allowed choices are text, json, markdown, slack/],
  [["diagnose", "run.json", "--disable", "slow-snk"], /Did you mean slow-sink\?/],
  [["diagnos"], /Did you mean diagnose\?/],
])("%j exits 2 with the cause and no stack trace", async (args, cause) => {
  const { exitCode, stdout, stderr } = await runCli(args, {
    files: { ...files, "cut.json": JSON.stringify(slowWrite).slice(0, 300) },
  });
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(await runCli(["--version"])).toMatchObject({ exitCode: 0, stdout: `${version}\n` });
});

describe("a live target", () => {
  let sandbox;
  beforeAll(async () => {
    sandbox = await startExampleSandbox();
  });
  afterAll(() => sandbox.close());

  test("is found through the factory that .env names", async () => {
    const [diagnosis] = await diagnoses(["pl_load_sales"], {
      sandbox,
      files: { ".env": `\ufeffDATAFLOW_FACTORIES=${EXAMPLE_FACTORY_ID}\r\n` },
    });
    expect(diagnosis.findings[0]).toMatchObject({ rule: "single-file-sink", stream: "sinkSales" });
  });

  test("that is mistyped exits 2 with the nearest names", async () => {
    const result = await runCli(["diagnose", "df_lod_sales"], {
      sandbox,
      env: { DATAFLOW_FACTORIES: EXAMPLE_FACTORY_ID },
    });
    expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("Did you mean df_load_sales") });
  });
});

describeWithPublicData("published runs", () => {
  test("run B is start-up: 145.9 s of 186 s", async () => {
    const [diagnosis] = await diagnoses([publicDataPath("runs", "output-B-repaired.json")]);
    expect(diagnosis).toMatchObject({
      bottleneck: "startup",
      run: { durationMs: 186_000 },
      phases: { startupMs: 145_868 },
    });
    expect(rulesOf(diagnosis)[0]).toBe("cold-start");
  });

  test("run A does not blame its sink, and says what logging level None hides", async () => {
    const { stdout } = await runCli(["diagnose", publicDataPath("runs", "output-A-none-debug-sql-sink.json")]);
    expect(stdout).toMatch(/Write .* 4 s\n/);
    expect(stdout).toMatch(/Logging level None hides/);
  });
});
