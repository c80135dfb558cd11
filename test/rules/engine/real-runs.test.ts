import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { labelOf, readSparkStages } from "../../../bench/eval/spark-stages.js";
import { CORE_COUNTS, workerCoresOf } from "../../../src/analysis/cluster-sizes.js";
import { parseRuns } from "../../../src/parse/runs/parse-runs.js";
import { diagnose } from "../../../src/rules/engine/diagnose.js";
import { describeWithPublicData, publicDataPath } from "../../support/public-data.js";
import { rulesFiredBy, salesRun } from "../../support/rules.js";

describeWithPublicData("real runs", () => {
  const diagnoseFile = (name) => diagnose(parseRuns(readFileSync(publicDataPath("runs", name)))[0]);

  it("puts a triggered run of 186 s down to its 145.9 s of start-up", () => {
    expect(diagnoseFile("output-B-repaired.json")).toMatchObject({
      bottleneck: "startup",
      confidence: "high",
      phases: { startupMs: 145_868, readMs: 23_667, transformMs: 0, writeMs: 2639, otherMs: 13_826 },
      findings: [{ rule: "cold-start" }],
    });
  });

  it("does not blame a sink for its stage, and says what logging level None hides", () => {
    const diagnosis = diagnoseFile("output-A-none-debug-sql-sink.json");
    expect(diagnosis).toMatchObject({ bottleneck: "read", confidence: "low", phases: { writeMs: 3971 }, findings: [] });
    expect(diagnosis.notes.join(" ")).toMatch(/Logging level None hides .*partitions.*`Verbose`/);
  });

  it("reports skew for the one skewed Spark stage, and for no balanced one", () => {
    for (const stage of readSparkStages(publicDataPath("spark-stages", "stages.jsonl")).filter(labelOf)) {
      const coreCount = CORE_COUNTS.find((size) => workerCoresOf(size) >= stage.cores);
      const transform = {
        ms: stage.elapsedMs,
        partitionTimesMs: stage.partitionTimes,
        partitionRows: stage.partitionCounts,
      };
      const fired = rulesFiredBy(salesRun({ coreCount, transform }));
      expect(fired.includes("partition-skew"), `${stage.log} ${stage.stage}`).toBe(labelOf(stage) === "skewed");
    }
  });
});
