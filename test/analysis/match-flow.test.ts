import { expect, it } from "vitest";
import { matchFlow } from "../../src/analysis/match-flow.js";
import { buildDefinitions } from "../../src/parse/definitions/build-definitions.js";
import { flowResource, pipelineResource, runFlow } from "../support/definitions.js";
import { salesRun, salesScript } from "../support/rules.js";

const sales = (name) => flowResource(name, salesScript());
const other = (name) => flowResource(name, "source() ~> orders\norders sink() ~> archive");
const nameless = { ...salesRun(), flow: null };
const matched = (run, ...resources) => matchFlow(run, [buildDefinitions(resources)])?.flow.name ?? null;

it("goes by name, in any letter case", () => {
  expect(matched(salesRun(), sales("Copy"), other("loadsales"))).toBe("loadsales");
});

it("takes the namesake whose steps fit, when several factories have one", () => {
  const factories = [buildDefinitions([other("LoadSales")]), buildDefinitions([sales("LoadSales")])];
  expect(matchFlow(salesRun(), factories).definitions).toBe(factories[1]);
});

it("goes by step names when the run has no name, or one that is gone", () => {
  expect(matched(nameless, other("Archive"), sales("Sales"))).toBe("Sales");
  expect(matched(salesRun(), other("Archive"), sales("Renamed"))).toBe("Renamed");
});

it("lets the run's pipeline settle a tie, and otherwise does not guess", () => {
  expect(matched(nameless, sales("A"), sales("B"), pipelineResource("Nightly", runFlow("B")))).toBe("B");
  expect(matched(nameless, sales("A"), sales("B"))).toBeNull();
  expect(matched(nameless, other("Archive"))).toBeNull();
});

it("does not take a larger flow for one that the run names and the definitions lack", () => {
  const larger = flowResource("Larger", `${salesScript()}\nsource() ~> returns`);
  expect(matched(salesRun(), larger)).toBeNull();
  expect(matched(nameless, larger)).toBe("Larger");
});
