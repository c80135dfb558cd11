import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildDefinitions } from "../../../src/parse/definitions/build-definitions.js";
import { activity, flowFrom, flowResource, pipelineResource, runtimeResource } from "../../support/definitions.js";

const resource = (kind, name, properties) => ({ kind, json: { name, properties } });

describe("flows", () => {
  it("are mapping data flows and flowlets, in any of the three layouts", () => {
    const nodes = {
      sinks: [{ name: "k", script: "s sink() ~> k" }],
      sources: [{ name: "s", script: "source() ~> s" }],
    };
    const { flows } = buildDefinitions([
      resource("dataflow", "Whole", { type: "MappingDataFlow", typeProperties: { script: "source() ~> s" } }),
      resource("dataflow", "Lifted", { type: "Flowlet", scriptLines: ["input(", ") ~> i"] }),
      resource("dataflow", "Nodes", {
        type: "MappingDataFlow",
        typeProperties: { ...nodes, script: "parameters{a as string}" },
      }),
      resource("dataflow", "Query", { type: "WranglingDataFlow", typeProperties: { script: "section Section1;" } }),
      resource("dataflow", "Library", { type: "UDFLibrary", typeProperties: { script: "f() as integer = 1" } }),
    ]);
    expect(flows.map((flow) => [flow.name, flow.isFlowlet, flow.steps.map(({ name }) => name)])).toEqual([
      ["Whole", false, ["s"]],
      ["Lifted", true, ["i"]],
      ["Nodes", false, ["s", "k"]],
    ]);
  });

  it("go on past a broken one", () => {
    const { flows } = buildDefinitions([
      flowResource("Bad", "source() ~> s\ns sink("),
      flowResource("Good", "source() ~> s"),
    ]);
    expect(flows.map(({ parseError }) => parseError)).toEqual([
      "line 2: `(` is not closed before the script ends",
      null,
    ]);
  });
});

describe("connections", () => {
  function connectionThrough(type, typeProperties) {
    const definitions = buildDefinitions([
      flowResource("Flow", "source(format: 'table') ~> s", { s: "" }),
      resource("dataset", "DS_S", {
        type: "AzureSqlDWTable",
        linkedServiceName: { referenceName: "LS" },
        typeProperties: { tableName: "[sales].[Order.Lines]" },
      }),
      resource("linkedService", "ls", { type, typeProperties }),
    ]);
    expect(inspect(definitions, { depth: null })).not.toContain("hunter2");
    return definitions.flows[0].steps[0].connection;
  }

  it.each([
    { connectionString: "Server=tcp:SQL.example.net,1433;Initial Catalog=dw;Password=hunter2" },
    {
      connectionString: {
        type: "SecureString",
        value: `data source=sql.example.net;database="dw";pwd='a;Database=hunter2'`,
      },
    },
    { server: "sql.example.net", database: "dw", password: "hunter2" },
  ])("keep the server and database of %j, and no secret", (settings) => {
    expect(connectionThrough("AzureSqlDW", settings)).toEqual({
      store: "synapse",
      format: "table",
      dataset: "ds_s",
      linkedService: "LS",
      server: "sql.example.net",
      database: "dw",
      schema: "sales",
      table: "Order.Lines",
    });
  });

  it.each([
    { connectionString: "Server=@{linkedService().server};Database=@{linkedService().name}" },
    { connectionString: { type: "AzureKeyVaultSecret", secretName: "hunter2" } },
    { server: "admin:hunter2@sql.example.net" },
  ])("do not guess from %j", (settings) => {
    expect(connectionThrough("AzureSqlDW", settings)).toMatchObject({ server: null, database: null });
  });

  it("tell a serverless pool from a dedicated one", () => {
    expect(connectionThrough("AzureSqlDW", { server: "ws-ondemand.sql.azuresynapse.net" }).store).toBe(
      "other-database",
    );
  });

  it.each([
    ["store: 'synapseanalytics', format: 'table'", "synapse"],
    ["store: 'synapse', databaseType: 'spark', format: 'table'", "file"],
    ["store: 'sqlserver', format: 'query'", "sql"],
    ["store: 'SapOdp', staged: true", "other"],
    ["format: 'delta'", "file"],
    ["wildcardPaths:['*.csv']", "file"],
    ["format: 'document'", "cosmos"],
    ["format: 'table'", null],
  ])("read an inline %s as %s", (settings, store) => {
    expect(flowFrom(`source(${settings}) ~> s`).steps[0].connection.store).toBe(store);
  });
});

describe("pipelines", () => {
  const expression = { value: "@pipeline().parameters.x", type: "Expression" };
  const read = (json) => buildDefinitions([pipelineResource("P", json)]).pipelines[0].activities[0];

  it("give Azure's defaults for what an activity leaves out", () => {
    expect(read(activity("Run", "ExecuteDataFlow", { dataFlow: { referenceName: "F" }, staging: {} }))).toMatchObject({
      flow: "F",
      execution: { runtime: null, coreCount: null, logging: "verbose", runConcurrently: false, hasStaging: false },
    });
  });

  it("leave what an expression gives unknown", () => {
    const settings = {
      compute: { coreCount: expression, computeType: expression },
      traceLevel: expression,
      runConcurrently: expression,
    };
    expect(read(activity("Run", "ExecuteDataFlow", settings)).execution).toMatchObject({
      coreCount: null,
      computeType: null,
      logging: null,
      runConcurrently: null,
    });
  });

  it("hold each branch of a switch", () => {
    const [a, b] = [activity("A", "Wait"), activity("B", "Wait")];
    const { branches } = read(activity("Pick", "Switch", { cases: [{ activities: [a] }], defaultActivities: [b] }));
    expect(branches).toMatchObject([[{ name: "A" }], [{ name: "B" }]]);
  });
});

it("reads runtimes that can run a flow", () => {
  const { runtimes } = buildDefinitions([
    runtimeResource("Warm", { coreCount: 16, computeType: "General", timeToLiveInMinutes: 10, cleanup: false }),
    resource("integrationRuntime", "Plain", { type: "Managed" }),
    resource("integrationRuntime", "Gateway", { type: "SelfHosted" }),
  ]);
  expect(runtimes).toMatchObject([
    { name: "Warm", coreCount: 16, ttlMinutes: 10, cleanup: false },
    { name: "Plain", coreCount: null, ttlMinutes: 0, cleanup: null },
  ]);
});

it("takes any JSON in place of a resource's parts", () => {
  const keys = ["type", "scriptLines", "script", "sources", "activities", "connectionString", "computeProperties"];
  const parts = fc.dictionary(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 2 }));
  fc.assert(
    fc.property(parts, (typeProperties) => {
      const kinds = ["dataflow", "pipeline", "integrationRuntime", "dataset", "linkedService"];
      const definitions = buildDefinitions(
        kinds.map((kind) => resource(kind, "X", { typeProperties, activities: typeProperties.activities })),
      );
      expect([definitions.flows.length, definitions.pipelines.length]).toEqual([1, 1]);
    }),
  );
});
