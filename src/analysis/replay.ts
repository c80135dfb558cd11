import { largest, sum } from "./statistics.js";

/** How long a stage takes when each partition, in order, goes to the first free core, as Spark schedules them. */
export function replayMs(timesMs: ArrayLike<number>, workerCores: number): number {
  if (timesMs.length <= workerCores) return largest(timesMs);

  // A min-heap of when each core is next free. The spare slot gives the last parent a right child that never wins.
  const freeAtMs = new Float64Array(workerCores + 1);
  freeAtMs[workerCores] = Number.POSITIVE_INFINITY;
  let endMs = 0;
  for (let index = 0; index < timesMs.length; index++) {
    const doneAtMs = (freeAtMs[0] as number) + (timesMs[index] as number);
    if (doneAtMs > endMs) endMs = doneAtMs;
    let slot = 0;
    for (let child = 1; child < workerCores; child = 2 * slot + 1) {
      // Adding the comparison spares a branch that the processor cannot predict.
      child += +((freeAtMs[child + 1] as number) < (freeAtMs[child] as number));
      const childMs = freeAtMs[child] as number;
      if (childMs >= doneAtMs) break;
      freeAtMs[slot] = childMs;
      slot = child;
    }
    freeAtMs[slot] = doneAtMs;
  }
  return endMs;
}

/** The same work in the same number of partitions, all equally long. */
export function evenReplayMs(timesMs: ArrayLike<number>, workerCores: number): number {
  return timesMs.length === 0 ? 0 : (sum(timesMs) / timesMs.length) * Math.ceil(timesMs.length / workerCores);
}
