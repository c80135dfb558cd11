import { expect, it } from "vitest";
import { computeOptimizedCluster } from "../../src/rules/compute-optimized-cluster.js";
import { checkScript, runtimeResource } from "../support/definitions.js";

const check = (activity, computeType) =>
  checkScript(computeOptimizedCluster, "source() ~> s", {
    activity,
    resources: [runtimeResource("Old", { computeType })],
  });
const compute = { computeType: "ComputeOptimized", coreCount: 8 };
const integrationRuntime = { referenceName: "old" };

it("finds it on the activity", () => {
  expect(check({ compute }, "General")).toMatchObject([{ title: "Move `Run` off Compute Optimized" }]);
});

it("finds it on the runtime", () => {
  expect(check({ integrationRuntime }, "ComputeOptimized")).toMatchObject([
    { title: "Move `Old` off Compute Optimized" },
  ]);
});

it("leaves a setting that is not in use alone", () => {
  expect([check({ compute, integrationRuntime }, "General"), check({}, "ComputeOptimized")]).toEqual([[], []]);
});
