import { expect, it } from "vitest";
import { unstagedSynapseSink } from "../../src/rules/unstaged-synapse-sink.js";
import { checkScript } from "../support/definitions.js";
import { defined, findingOf, salesRun, salesScript } from "../support/rules.js";

const stores = { k: "SqlPoolTable" };
const UNSTAGED = "source() ~> s\ns sink(staged: false) ~> k";

it("names the activity that lacks a staging location", () => {
  expect(checkScript(unstagedSynapseSink, UNSTAGED, { stores, activity: { staging: {} } })).toMatchObject([
    { stream: "k", severity: "high", fix: expect.stringContaining("on the activity `Run`") },
  ]);
});

it("does not ask for a location that is there", () => {
  const activity = { staging: { linkedService: { referenceName: "lake" } } };
  expect(checkScript(unstagedSynapseSink, UNSTAGED, { stores, activity })[0].fix).toContain("already");
});

it("doubts that an aggregate's rows need it", () => {
  const script = "source() ~> s\ns aggregate(groupBy(region)) ~> a\na sink() ~> k";
  expect(checkScript(unstagedSynapseSink, script, { stores })).toMatchObject([{ severity: "low" }]);
});

it.each(["staged: true", "store: 'synapse', databaseType: 'spark'"])("leaves sink(%s) alone", (settings) => {
  const script = `source() ~> s\ns sink(${settings}) ~> k`;
  expect(checkScript(unstagedSynapseSink, script, settings === "staged: true" ? { stores } : {})).toEqual([]);
});

it("takes the store from the run when the dataset is missing", () => {
  const run = salesRun({ sink: { store: "synapseanalytics", writeMs: 600_000 } });
  const options = defined(salesScript({ sink: "format: 'table', staged: false" }));
  expect(findingOf("unstaged-synapse-sink", run, options)).toMatchObject({ stream: "sales" });
});
