import { setTimeout as sleep } from "node:timers/promises";

export type Match = string | RegExp;

const PATIENCE_MS = 60_000;
const POLL_MS = 10;

/** Polls until `find` gives something. `explain` words the error when it never does. */
export async function waitFor<Found>(find: () => Found | null | undefined, explain: () => string): Promise<Found> {
  const deadlineMs = performance.now() + PATIENCE_MS;
  for (;;) {
    const found = find();
    if (found) return found;
    if (performance.now() > deadlineMs) throw new Error(explain());
    await sleep(POLL_MS);
  }
}

/** The first of `candidates` whose text holds `match`. */
export function waitForText<Item extends { text: string }>(what: string, candidates: () => Item[], match: Match = "") {
  return waitFor(
    () => candidates().find(({ text }) => (typeof match === "string" ? text.includes(match) : text.search(match) >= 0)),
    () =>
      [`No ${what} came${match && ` with ${match}`}. Seen:`, ...candidates().map(({ text }) => text)].join("\n--\n"),
  );
}
