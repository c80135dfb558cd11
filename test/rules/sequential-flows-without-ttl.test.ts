import { expect, it } from "vitest";
import { sequentialFlowsWithoutTtl } from "../../src/rules/sequential-flows-without-ttl.js";
import {
  activity,
  checkScript,
  pipelineResource,
  runFlow,
  runPipeline,
  runtimeResource,
} from "../support/definitions.js";

const check = (...resources) => checkScript(sequentialFlowsWithoutTtl, "source() ~> s", { resources });
const chain = (runtime) =>
  pipelineResource("P", runFlow("First"), runFlow("LoadSales", { after: ["Run First"], runtime }));

it("asks for a runtime of one's own in place of the default", () => {
  expect(check(chain())).toMatchObject([
    {
      evidence: expect.stringContaining("after the data flow in `Run First`"),
      fix: expect.stringContaining("cannot have one"),
    },
  ]);
});

it("names a runtime that only needs the setting", () => {
  expect(check(chain("Cold"), runtimeResource("Cold", { timeToLive: 0 }))[0].fix).toContain(
    "`Cold` > Data flow runtime",
  );
});

it("sees order through other activities and child pipelines", () => {
  const parent = pipelineResource(
    "Parent",
    runPipeline("A"),
    activity("Wait", "Wait", {}, ["Run A"]),
    runPipeline("B", ["Wait"]),
  );
  expect(
    check(parent, pipelineResource("A", runFlow("First")), pipelineResource("B", runFlow("LoadSales"))),
  ).toHaveLength(1);
});

it("counts the items of a sequential ForEach", () => {
  const loop = activity("Each", "ForEach", { isSequential: true, activities: [runFlow("LoadSales")] });
  expect(check(pipelineResource("P", loop))[0].evidence).toContain("the sequential loop `Each`");
});

it("leaves a warm runtime and an unknown one alone", () => {
  expect([check(chain("Warm"), runtimeResource("Warm", { timeToLive: 10 })), check(chain("Elsewhere"))]).toEqual([
    [],
    [],
  ]);
});

it("leaves the first flow, a parallel one, a failure handler and one after a deactivated flow alone", () => {
  const onFailure = {
    ...runFlow("LoadSales"),
    dependsOn: [{ activity: "Run First", dependencyConditions: ["Failed"] }],
  };
  for (const activities of [
    [runFlow("LoadSales"), runFlow("Last", { after: ["Run LoadSales"] })],
    [runFlow("First"), runFlow("LoadSales")],
    [runFlow("First"), onFailure],
    [{ ...runFlow("First"), state: "Inactive" }, runFlow("LoadSales", { after: ["Run First"] })],
  ]) {
    expect(check(pipelineResource("P", ...activities))).toEqual([]);
  }
});
