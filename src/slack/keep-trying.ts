import { setTimeout as sleep } from "node:timers/promises";
import { SECOND_MS } from "../model/time.js";

const FIRST_PAUSE_MS = SECOND_MS / 2;
const LONGEST_PAUSE_MS = 15 * SECOND_MS;

/** Repeats `attempt`, with growing pauses, until it works or `signal` aborts. Never rejects. */
export async function keepTrying(
  attempt: () => Promise<unknown>,
  { signal, speedUp, onFailure }: { signal: AbortSignal; speedUp: number; onFailure(error: unknown): void },
): Promise<void> {
  for (let pauseMs = FIRST_PAUSE_MS; !signal.aborted; pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS)) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (!signal.aborted) onFailure(error);
    }
    // Uneven, so that replicas do not all come back in the same instant.
    await sleep((pauseMs * (0.75 + Math.random() / 2)) / speedUp, null, { signal }).catch(() => {});
  }
}
