import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildActivityRun } from "../sandbox/example/run-output.js";
import * as library from "../src/index.js";
import { createFolder } from "./support/cli.js";

test("its names are all there", () => {
  expect(Object.keys(library).sort()).toEqual([
    "UserError",
    "diagnose",
    "diagnoseRuns",
    "lint",
    "parseRuns",
    "readDefinitions",
    "readRunFiles",
    "render",
  ]);
});

test("it reads, diagnoses and renders a run", () => {
  const sinks = [{ name: "out", sources: [{ name: "src" }], stages: [{ ms: 5000, streams: ["src"] }] }];
  const [run] = library.parseRuns(JSON.stringify(buildActivityRun({ startupMs: 200_000, sinks })));
  const diagnosis = library.diagnose(run);
  expect(library.render(diagnosis)).toMatch(/^df_example spent 3 min 20 s .* on cluster start-up/);
  expect(JSON.parse(library.render([diagnosis], "json")).diagnoses[0].bottleneck).toBe("startup");
  expect(() => library.parseRuns("{")).toThrow(library.UserError);
});

test("it reads, lints and renders definitions", async () => {
  const script = "source() ~> src\nsrc sink(partitionFileNames:['all.csv'], partitionBy('hash', 1)) ~> out";
  const folder = createFolder({
    "df.json": { name: "df", properties: { type: "MappingDataFlow", typeProperties: { script } } },
  });
  onTestFinished(folder.remove);
  const report = library.lint(await library.readDefinitions([join(folder.path, "df.json")]));
  expect(library.render(report, "markdown")).toContain("single-file-sink");
});
