import { describe, expect, it } from "vitest";
import { buildDefinitions } from "../../../src/parse/definitions/build-definitions.js";
import { parseDefinitionFile } from "../../../src/parse/definitions/definition-file.js";

const FACTORY = "Microsoft.DataFactory/factories";
const properties = { type: "MappingDataFlow", typeProperties: { scriptLines: ["source() ~> s"] } };

function read(json) {
  const text = typeof json === "string" ? json : JSON.stringify(json, null, 2);
  return buildDefinitions(parseDefinitionFile("f.json", text, true).resources);
}

describe("an ARM template", () => {
  const declarations = {
    parameters: {
      factoryName: { type: "string" },
      Stage: { defaultValue: "Prod" },
      ttl: { defaultValue: 15 },
      open: {},
    },
    variables: { flow: "[concat('Load', parameters('stage'))]", names: { main: "Main" }, loop: "[variables('loop')]" },
  };

  it.each([
    ["[concat(parameters('factoryName'), '/Load''s')]", "Load's"],
    ["[concat(parameters('factoryName'), '/', variables('flow'))]", "LoadProd"],
    ["[format('{0}/{1}', parameters('factoryName'), variables('names').main)]", "Main"],
    ["[concat(uniqueString(resourceGroup().id), '/Load')]", "Load"],
    ["[concat(parameters('factoryName'), '/', variables('loop'))]", "loop"],
    ["adf/Plain", "Plain"],
  ])("names a flow from %s", (name, expected) => {
    const resources = [{ type: `${FACTORY}/dataflows`, name, properties }];
    expect(read({ ...declarations, resources }).flows[0].name).toBe(expected);
  });

  it("takes a parameter's default, and does not guess without one", () => {
    const runtime = (name, timeToLive) => ({
      type: `${FACTORY}/integrationRuntimes`,
      name,
      properties: { type: "Managed", typeProperties: { computeProperties: { dataFlowProperties: { timeToLive } } } },
    });
    const resources = [runtime("A", "[parameters('ttl')]"), runtime("B", "[parameters('open')]")];
    expect(read({ ...declarations, resources }).runtimes.map(({ ttlMinutes }) => ttlMinutes)).toEqual([15, null]);
  });

  it("undoes [[, and joins a reference to a resource through a parameter with no default", () => {
    const typeProperties = {
      sources: [{ name: "s", dataset: { referenceName: "[parameters('open')]" } }],
      script: "source() ~> s",
    };
    const resources = [
      { type: "Microsoft.Synapse/workspaces/dataflows", name: "ws/F", properties: { ...properties, typeProperties } },
      {
        type: "Microsoft.Synapse/workspaces/datasets",
        name: "[concat('ws/', parameters('open'))]",
        properties: { type: "AzureSqlTable", typeProperties: { tableName: "[[dbo].[Sales]" } },
      },
    ];
    expect(read({ ...declarations, resources }).flows[0].steps[0].connection).toMatchObject({
      store: "sql",
      schema: "dbo",
      table: "Sales",
    });
  });

  it("holds flows under a factory, in an inline template, and by symbolic name", () => {
    const inner = {
      parameters: { n: {} },
      resources: { flow: { type: `${FACTORY}/dataFlows`, name: "[parameters('n')]", properties } },
    };
    const resources = [
      { type: FACTORY, name: "adf", properties: {}, resources: [{ type: "dataflows", name: "Nested", properties }] },
      {
        type: "Microsoft.Resources/deployments",
        properties: {
          expressionEvaluationOptions: { scope: "inner" },
          parameters: { n: { value: "[variables('flow')]" } },
          template: inner,
        },
      },
      { type: "Microsoft.IoTOperations/instances/dataflows", name: "Unrelated", properties },
    ];
    expect(read({ ...declarations, resources }).flows.map(({ name }) => name)).toEqual(["Nested", "LoadProd"]);
  });

  it("gives up on variables that double each other", () => {
    const variables = { v0: "x" };
    for (let n = 1; n <= 40; n++) variables[`v${n}`] = `[concat(variables('v${n - 1}'), variables('v${n - 1}'))]`;
    const flow = { ...properties, typeProperties: { script: "[variables('v40')]" } };
    const { flows } = read({ variables, resources: [{ type: `${FACTORY}/dataflows`, name: "F", properties: flow }] });
    expect(flows[0].parseError).toContain("not text");
  });
});

it("finds the line that names each step, past comments and awkward strings", () => {
  const text = `// {"properties": [
  { "description": "a \\" ] } // \\\\", /* "name": "x", */ "numbers": [1, [2], {}],
    "name": "F",
    "properties": { "type": "MappingDataFlow", "typeProperties": { "scriptLines": [
      "source(",
      "  a: '[,{') ~> s", // "x",

      "s derive(\\n) ~> d",
      "d sink() ~> k",
    ] } } }`;
  const [flow] = read(text).flows;
  expect([flow, ...flow.steps].map(({ location }) => location.line)).toEqual([3, 6, 8, 9]);
});

it("reads a list of resources, as Azure or its command line prints it", () => {
  const flow = { name: "F", properties };
  expect([read([flow]), read({ value: [flow] })].map(({ flows }) => flows.length)).toEqual([1, 1]);
});

it.each([
  ['{\n"typeProperties": {\n"a": 1', 3, "its JSON is cut off"],
  ['{\n"typeProperties": 1\n"b": 2}', 3, "it is not valid JSON (comma expected)"],
  ['{\n<<<<<<< HEAD\n"typeProperties": 1}', 2, "it holds an unresolved merge conflict"],
  [`{"typeProperties": ${"[".repeat(200_000)}`, 1, "its JSON is nested too deeply"],
])("says why broken definition %# cannot be read", (text, line, cause) => {
  expect(parseDefinitionFile("f.json", text, false)).toEqual({ file: "f.json", line, cause });
});

it.each(["{ broken", "null", "[1, null]", '{"name": "app", "resources": null}'])("passes over %s", (text) => {
  expect(parseDefinitionFile("f.json", text, false).resources).toEqual([]);
});
