import { readFileSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { callersOf } from "../../src/analysis/callers.js";
import { readDefinitions } from "../../src/files/read-definitions.js";
import { lint } from "../../src/rules/engine/lint.js";
import { createFolder } from "../support/cli.js";
import { flowResource, pipelineResource, runFlow } from "../support/definitions.js";
import { describeWithPublicData, publicDataPath } from "../support/public-data.js";

const flow = (name) => flowResource(name, "source() ~> s", { s: "" }).json;
const dataset = (type) => ({ name: "ds_s", properties: { type, linkedServiceName: { referenceName: "ls" } } });
const storesOf = (all) => all.flatMap(({ flows }) => flows.map(({ steps }) => steps[0].connection.store));
const namesOf = (all) => all.flatMap(({ flows }) => flows.map(({ name }) => name));

function folderWith(files) {
  const { path, remove } = createFolder(files);
  onTestFinished(remove);
  return path;
}

it("resolves references inside each factory and no further", async () => {
  const root = folderWith({
    "a/dataflow/F.json": flow("F"),
    "a/dataset/ds_s.json": dataset("AzureSqlTable"),
    "b/dataflows/sales/F.json": flow("F"),
    "b/datasets/ds_s.json": dataset("Parquet"),
    "c/dataflow/F.json": flow("F"),
  });
  expect(storesOf(await readDefinitions([root]))).toEqual(["sql", "file", null]);
});

it.each([
  ["dataflow/load.json", ["Load Sales"]],
  ["dataflow", ["Other", "Load Sales"]],
])("finds the rest of the factory when only %s is named", async (path, names) => {
  const root = folderWith({
    "dataflow/load.json": flow("Load Sales"),
    "dataflow/Other.json": flow("Other"),
    "dataset/ds_s.json": dataset("AzureSqlTable"),
    "pipeline/P.json": pipelineResource("P", runFlow("LOAD")).json,
  });
  const [definitions] = await readDefinitions([join(root, path), join(root, path)]);
  expect(namesOf([definitions])).toEqual(names);
  expect(storesOf([definitions])[0]).toBe("sql");
  expect(callersOf(definitions, definitions.flows.at(-1))).toHaveLength(1);
});

it("joins linked templates, and keeps other templates apart", async () => {
  const template = (kind, json) => ({ resources: [{ ...json, type: `Microsoft.DataFactory/factories/${kind}` }] });
  const root = folderWith({
    "ArmTemplate_0.json": template("datasets", dataset("AzureSqlTable")),
    "ArmTemplate_1.json": template("dataflows", flow("Linked")),
    "other.json": template("dataflows", flow("Apart")),
  });
  expect(storesOf(await readDefinitions([root]))).toEqual(["sql", null]);
});

it("reads byte-order marks, UTF-16 and comments", async () => {
  const text = (name) => `\ufeff${JSON.stringify(flow(name))}`;
  const root = folderWith({
    "a.json": text("Größe"),
    "b.JSON": Buffer.from(text("Größe"), "utf16le"),
    "c.json": Buffer.from(text("Größe"), "utf16le").swap16(),
    "d.jsonc": `${text("Größe")} // saved by hand`,
  });
  expect(namesOf(await readDefinitions([root]))).toEqual(Array(4).fill("Größe"));
});

it("passes over packages, link loops, huge files and other JSON, but not a broken definition", async () => {
  const root = folderWith({
    "dataflow/F.json": flow("F"),
    "dataflow/empty.json": "",
    "pipeline/cut.json": '{"properties": {"activities": [',
    "node_modules/x/dataflow/F.json": flow("Package"),
    ".git/F.json": flow("Git"),
    "notes.json": "{ not json",
    "huge.json": "[",
  });
  truncateSync(join(root, "huge.json"), 3 * 1024 ** 3);
  symlinkSync(root, join(root, "dataflow/loop"));
  symlinkSync(join(root, "dataflow"), join(root, "alias"));
  const unreadable = [];
  expect(namesOf(await readDefinitions([root], (file) => unreadable.push(file)))).toEqual(["F"]);
  expect(unreadable).toEqual([
    { file: join(root, "dataflow/empty.json"), line: 1, cause: "it is empty" },
    { file: join(root, "pipeline/cut.json"), line: 1, cause: "its JSON is cut off" },
  ]);
});

it.each([
  ["missing", "missing cannot be read: it does not exist."],
  ["cut.json", "cut.json cannot be read: its JSON is cut off, at line 1."],
  ["huge.json", "huge.json cannot be read: it is larger than the limit of 64 MB."],
  ["package.json", "There is no mapping data flow in"],
])("refuses %s with the cause", async (path, message) => {
  const root = folderWith({ "cut.json": "{", "huge.json": "{", "package.json": { name: "app" } });
  truncateSync(join(root, "huge.json"), 65 * 1024 ** 2);
  await expect(readDefinitions([join(root, path)])).rejects.toMatchObject({
    name: "UserError",
    message: expect.stringContaining(message),
  });
});

describeWithPublicData("the public factories", () => {
  it("parse to the last statement, each step on the line that names it", async () => {
    const unreadable = [];
    const all = await readDefinitions([publicDataPath("factories")], (file) => unreadable.push(file));
    const flows = all.flatMap((definitions) => definitions.flows);
    expect([flows.length, flows.filter(({ parseError }) => parseError), unreadable]).toEqual([118, [], []]);

    const stepsByFile = new Map();
    for (const step of flows.flatMap(({ steps }) => steps)) {
      stepsByFile.set(step.location.file, [...(stepsByFile.get(step.location.file) ?? []), step]);
    }
    for (const [file, steps] of stepsByFile) {
      const text = readFileSync(file, "utf8");
      const lines = text.split("\n");
      expect(steps.map(({ name }) => name).sort()).toEqual(
        Array.from(text.matchAll(/~> (\w+)/g), (match) => match[1]).sort(),
      );
      expect(steps.filter(({ name, location }) => !lines[location.line - 1].includes(`~> ${name}`))).toEqual([]);
    }
    expect(lint(all).notChecked).toEqual([]);
  });
});
