import { SECOND_MS } from "../../model/time.js";
import { createLane } from "../../runtime/pacer.js";

/** Waits until one more call may be made. */
export type Pace = (signal: AbortSignal) => Promise<void>;

/**
 * Azure allows 1,000 monitoring queries a minute, and Resource Manager a burst of 250 reads. People and other tools
 * share both.
 */
const COLLECTION_PACE = { burst: 150, intervalMs: SECOND_MS / 3 };

/** For a stand-in, which has no limits to keep. */
export const UNPACED: Pace = async (signal) => signal.throwIfAborted();

export function createPace(): Pace {
  const lane = createLane(COLLECTION_PACE);
  return async (signal) => {
    signal.throwIfAborted();
    await lane.takeTurn(Number.POSITIVE_INFINITY, signal);
  };
}
