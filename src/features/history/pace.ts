import { setTimeout as sleep } from "node:timers/promises";
import { SECOND_MS } from "../../model/time.js";

/** Waits until one more call may be made. */
export type Pace = (signal: AbortSignal) => Promise<void>;

/**
 * Azure allows 1,000 monitoring queries a minute, and Resource Manager a burst of 250 reads. People and other tools
 * share both.
 */
const COLLECTION_PACE = { burst: 150, callsPerSecond: 3 };

/** For a stand-in, which has no limits to keep. */
export const UNPACED: Pace = async (signal) => signal.throwIfAborted();

export function createPace({ burst, callsPerSecond } = COLLECTION_PACE): Pace {
  const spacingMs = SECOND_MS / callsPerSecond;
  let nextAtMs = Number.NEGATIVE_INFINITY;
  return async (signal) => {
    signal.throwIfAborted();
    const nowMs = performance.now();
    nextAtMs = Math.max(nextAtMs + spacingMs, nowMs - (burst - 1) * spacingMs);
    if (nextAtMs > nowMs) await sleep(nextAtMs - nowMs, null, { signal });
  };
}
