import { REAL_TIMER } from "./pacer.js";

const QUIET_MS = 10;
const LONGEST_WAIT_MS = 500;

/**
 * Gives a function that each request calls when it has been acknowledged, and that returns once no other has come for
 * a moment. Node accepts one connection a turn, so work begun in a burst would hold up the acknowledgements behind it.
 */
export function createLull(timer = REAL_TIMER): () => Promise<void> {
  let arrivalCount = 0;
  return async () => {
    const deadlineMs = timer.nowMs() + LONGEST_WAIT_MS;
    arrivalCount++;
    let seenCount: number;
    do {
      seenCount = arrivalCount;
      await timer.sleep(QUIET_MS);
    } while (arrivalCount !== seenCount && timer.nowMs() < deadlineMs);
  };
}
