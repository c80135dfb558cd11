import { expect, test } from "vitest";
import { runCli } from "../support/cli.js";

/** Its own settings and variables must not reach the demo. */
async function demo(...words) {
  const env = { DATABASE_URL: "postgres://127.0.0.1:1/none", DATAFLOW_FACTORIES: "nonsense" };
  const { exitCode, stdout, stderr } = await runCli(["demo", ...words], {
    env,
    files: { "dataflow.yaml": "not: valid" },
  });
  expect(exitCode, stderr).toBe(0);
  expect(stderr).toContain("synthetic");
  return stdout;
}

test("prints a diagnosis whose first fix names the sink and its setting", async () => {
  const stdout = await demo();
  expect(stdout).toMatch(/^df_load_sales spent .* writing/);
  expect(stdout).toMatch(/\n1\. .*sinkSales.*single file/);
});

test("prints the weekly summary", async () => {
  expect(await demo("summary")).toMatch(/\d+ runs[\s\S]*df_score_customers/);
});

test("answers an alert", async () => {
  expect(await demo("alert")).toMatch(/df_build_inventory failed at joinMovements/);
});

test("requests, approves, raises and restores", async () => {
  expect(await demo("scale")).toMatch(/S2[\s\S]*S3[\s\S]*Approve[\s\S]*S3[\s\S]*S2/);
});
