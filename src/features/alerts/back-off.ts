import { MINUTE_MS, SECOND_MS } from "../../model/time.js";

const EAGER_TRIES = 24;

/** 2, 4, 8, 16 and then 30 seconds, and after about ten minutes of that, two minutes. */
export function backOffMs(triesSoFar: number): number {
  return triesSoFar >= EAGER_TRIES ? 2 * MINUTE_MS : Math.min(2 ** (triesSoFar + 1), 30) * SECOND_MS;
}
