import { expect, it } from "vitest";
import { flowInForeach } from "../../src/rules/flow-in-foreach.js";
import {
  activity,
  checkScript,
  pipelineResource,
  runFlow,
  runPipeline,
  runtimeResource,
} from "../support/definitions.js";
import { defined, rulesFiredBy, salesRun, salesScript } from "../support/rules.js";

const loop = (inside, settings = {}) => activity("Each", "ForEach", { activities: [inside], ...settings });
const warm = runtimeResource("Warm", { timeToLive: 10 });
const check = (resources, script = "source() ~> s") => checkScript(flowInForeach, script, { resources });

it("looks through conditions and child pipelines, and survives a cycle", () => {
  const inside = activity("If", "IfCondition", { ifFalseActivities: [runPipeline("Child")] });
  const [finding, ...rest] = check([
    pipelineResource("Parent", loop(inside, { batchCount: 8 })),
    pipelineResource("Child", runFlow("LoadSales"), runPipeline("Parent"), runPipeline("Child")),
  ]);
  expect(rest).toEqual([]);
  expect(finding.evidence).toMatch(/`Each` in `Parent`.*through the pipeline `Child`. Up to 8/);
  expect(finding.fix).toContain("Wildcard paths");
});

it("does not offer a wildcard for a loop over tables, and leaves a warm one alone", () => {
  const perTable = "source() ~> s\ns sink(tableName: ($table)) ~> k";
  const [{ fix }] = check([pipelineResource("P", loop(runFlow("LoadSales")))], perTable);
  expect(fix).toContain("tick `Sequential`");
  expect(fix).not.toContain("Wildcard");
  const inTurn = loop(runFlow("LoadSales", { runtime: "Warm" }), { isSequential: true });
  expect(check([pipelineResource("P", inTurn), warm], perTable)).toEqual([]);
});

it("leaves a deactivated loop and a flow beside a loop alone", () => {
  const deactivated = { ...loop(runFlow("LoadSales")), state: "Inactive" };
  expect(check([pipelineResource("P", deactivated)])).toEqual([]);
  expect(check([pipelineResource("P", loop(runFlow("Other")), runFlow("LoadSales"))])).toEqual([]);
});

it("speaks in a diagnosis only of the pipeline that ran", () => {
  const resources = [pipelineResource("Backfill", loop(runFlow("LoadSales")))];
  const options = defined(salesScript(), { resources, activity: {} });
  expect(rulesFiredBy(salesRun({ pipeline: "Backfill", startupMs: 240_000 }), options)).toContain("flow-in-foreach");
  expect(rulesFiredBy(salesRun({ pipeline: "Nightly", startupMs: 240_000 }), options)).not.toContain("flow-in-foreach");
});
