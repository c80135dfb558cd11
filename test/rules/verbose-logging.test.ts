import { describe, expect, it } from "vitest";
import { partitions } from "../../sandbox/example/run-output.js";
import { defined, evenStage, findingOf, MILLION, rulesFiredBy, salesRun, salesScript } from "../support/rules.js";

const stage = (name) => evenStage([name], 300, { count: 256, cores: 256 });
const long = {
  coreCount: 272,
  startupMs: 150_000,
  read: stage("orders"),
  transform: stage("totals"),
  write: stage("sales"),
};
const options = defined(salesScript(), { activity: { traceLevel: "Fine" } });

describe("verbose-logging", () => {
  it("suggests Basic on a long, healthy run, and says what is lost", () => {
    expect(findingOf("verbose-logging", salesRun(long), options)).toMatchObject({
      severity: "low",
      fix: expect.stringContaining("Skew can then no longer be diagnosed"),
    });
  });
  it("is silent on a short run, on Basic, and once the activity has been changed", () => {
    expect(findingOf("verbose-logging", salesRun(), options)).toBeUndefined();
    expect(findingOf("verbose-logging", salesRun({ ...long, logging: "basic" }), options)).toBeUndefined();
    expect(
      findingOf("verbose-logging", salesRun(long), defined(salesScript(), { activity: { traceLevel: "Coarse" } })),
    ).toBeUndefined();
  });
  it("keeps Verbose while there is skew to watch", () => {
    const write = {
      ms: 200_000,
      partitionTimesMs: partitions(8, 1000, 200_000),
      partitionRows: partitions(8, 1000, MILLION),
    };
    const fired = rulesFiredBy(salesRun({ ...long, write }), options);
    expect(fired).toContain("partition-skew");
    expect(fired).not.toContain("verbose-logging");
  });
  it("stands beside general advice, which any long run gets, but not beside a weighty fix", () => {
    const run = salesRun({ write: evenStage(["sales"], 1800, { count: 200 }) });
    expect(rulesFiredBy(run, options)).toEqual(["undersized-cluster", "slow-sink", "verbose-logging"]);
    const unstaged = defined(salesScript({ sink: "store: 'synapseanalytics', format: 'table', staged: false" }));
    expect(rulesFiredBy(run, unstaged)).toEqual(["unstaged-synapse-sink"]);
  });
});
