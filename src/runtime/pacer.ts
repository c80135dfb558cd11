import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";

/** After `burst` calls at once, one call each `intervalMs`. */
export interface Pace {
  intervalMs: number;
  burst: number;
}

export interface Lane {
  /** Waits for this call's turn. False, at once, when that is more than `maxWaitMs` away. */
  takeTurn(maxWaitMs: number, signal?: AbortSignal): Promise<boolean>;
  /** Lets nothing through for this long, and then no burst. */
  hold(durationMs: number): void;
}

export interface Timer {
  nowMs(): number;
  sleep(durationMs: number, signal?: AbortSignal): Promise<unknown>;
}

export const REAL_TIMER: Timer = {
  nowMs: () => performance.now(),
  sleep: (durationMs, signal) => sleep(durationMs, null, { signal }),
};
const MAX_LANES = 2000;

/** Lanes by name. They are independent, so that one busy channel holds up no other. */
export function createPacer(timer: Timer): (name: string, pace: Pace) => Lane {
  const lanes = new LRUCache<string, Lane>({ max: MAX_LANES });
  return (name, pace) => {
    const lane = lanes.get(name) ?? createLane(pace, timer);
    lanes.set(name, lane);
    return lane;
  };
}

export function createLane({ intervalMs, burst }: Pace, timer = REAL_TIMER): Lane {
  const headStartMs = (burst - 1) * intervalMs;
  let bookedUntilMs = 0;
  let holds = 0;
  let heldUntilMs = 0;
  return {
    async takeTurn(maxWaitMs, signal) {
      const deadlineMs = timer.nowMs() + maxWaitMs;
      for (;;) {
        const nowMs = timer.nowMs();
        const dueMs = Math.max(nowMs, bookedUntilMs - headStartMs);
        if (dueMs > nowMs && dueMs > deadlineMs) return false;
        bookedUntilMs = Math.max(bookedUntilMs, nowMs) + intervalMs;
        const holdsBefore = holds;
        if (dueMs > nowMs) await timer.sleep(dueMs - nowMs, signal);
        // A hold that began meanwhile voids the booking.
        if (holds === holdsBefore) return true;
      }
    },
    hold(durationMs) {
      holds++;
      heldUntilMs = Math.max(heldUntilMs, timer.nowMs() + durationMs);
      bookedUntilMs = heldUntilMs + headStartMs;
    },
  };
}
