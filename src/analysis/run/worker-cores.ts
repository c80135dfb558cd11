import type { Run, StageMetrics } from "../../model/run.js";
import { CORE_COUNTS, workerCoresOf } from "../cluster-sizes.js";
import { replayMs } from "../replay.js";

/** Replays of real stages come within 2% of their elapsed time. */
const REPLAY_TOLERANCE = 1.05;

/** With no core count, the smallest cluster on which every stage's partitions fit into the stage's time. */
export function workerCoresOfRun(run: Run, stages: readonly StageMetrics[]): number {
  if (run.cluster.coreCount) return workerCoresOf(run.cluster.coreCount);
  const sizes = CORE_COUNTS.map(workerCoresOf);
  let fewest = workerCoresOf(CORE_COUNTS[0]);
  for (const { partitionTimesMs, elapsedMs } of stages) {
    if (!elapsedMs) continue;
    const fits = (cores: number) =>
      cores >= fewest && replayMs(partitionTimesMs, cores) <= elapsedMs * REPLAY_TOLERANCE;
    fewest = sizes.find(fits) ?? fewest;
  }
  return fewest;
}
