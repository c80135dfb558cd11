import type { Run, StageMetrics } from "../../model/run.js";
import { CORE_COUNTS, workerCoresOf } from "../cluster-sizes.js";
import { replayMs } from "../replay.js";
import { largest, sum } from "../statistics.js";

/** Replays of real stages come within 2% of their elapsed time. */
const REPLAY_TOLERANCE = 1.05;
const WORKER_CORES = CORE_COUNTS.map(workerCoresOf);

/** With no core count, the smallest cluster on which every stage's partitions fit into the stage's time. */
export function workerCoresOfRun(run: Run, stages: readonly StageMetrics[]): number {
  if (run.cluster.coreCount) return workerCoresOf(run.cluster.coreCount);
  let fewest = workerCoresOf(CORE_COUNTS[0]);
  for (const { partitionTimesMs, elapsedMs } of stages) {
    if (elapsedMs) fewest = fewestThatFit(partitionTimesMs, elapsedMs, fewest);
  }
  return fewest;
}

/**
 * A stage that ended with its longest partition, sooner than the run's cores allow, had more of them: a named runtime
 * or a debug cluster overrides the activity's size. On too few cores, the queue would hide that partition.
 */
export function workerCoresOfStage({ partitionTimesMs, elapsedMs }: StageMetrics, runCores: number): number {
  const longestMs = largest(partitionTimesMs);
  if (!elapsedMs || longestMs * 2 < elapsedMs) return runCores;
  return fewestThatFit(partitionTimesMs, Math.max(elapsedMs, longestMs), runCores);
}

function fewestThatFit(timesMs: readonly number[], elapsedMs: number, leastCores: number): number {
  const allowedMs = elapsedMs * REPLAY_TOLERANCE;
  const totalMs = sum(timesMs);
  const longestMs = largest(timesMs);
  if (longestMs > allowedMs) return leastCores;
  // A replay lies between the load of one core and that plus the longest partition, which settles most sizes.
  const fits = (cores: number) =>
    totalMs / cores <= allowedMs && (totalMs / cores + longestMs <= allowedMs || replayMs(timesMs, cores) <= allowedMs);
  return [leastCores, ...WORKER_CORES.filter((cores) => cores > leastCores)].find(fits) ?? leastCores;
}
