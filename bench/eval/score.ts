import { replayMs } from "../../src/analysis/replay.js";
import { quantile } from "../../src/analysis/statistics.js";
import { JUDGES } from "./judges.js";
import { labelOf, type SparkStage } from "./spark-stages.js";

export function score(stages: readonly SparkStage[]) {
  const balanced = stages.filter((stage) => labelOf(stage) === "balanced");
  const skewed = stages.filter((stage) => labelOf(stage) === "skewed");
  const alone = stages.filter((stage) => stage.ranAlone);
  return {
    balancedCount: balanced.length,
    skewedCount: skewed.length,
    judges: JUDGES.map(({ name, isSkewed }) => ({
      name,
      falseAlarms: balanced.filter(isSkewed).length,
      found: skewed.filter(isSkewed).length,
    })),
    replayOfAll: replayErrorOf(alone),
    replayOfPartitioned: replayErrorOf(alone.filter((stage) => stage.partitionTimes.length > 1)),
  };
}

/** The bare replay against the real elapsed time, as a share of it, with no overhead fitted. */
function replayErrorOf(stages: readonly SparkStage[]) {
  const errors = stages.map((stage) => Math.abs(replayMs(stage.partitionTimes, stage.cores) / stage.elapsedMs - 1));
  return { count: stages.length, median: quantile(errors, 0.5), worst: quantile(errors, 1) };
}
