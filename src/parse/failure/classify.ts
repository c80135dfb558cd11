import { CLUSTER_FAILURES } from "./cluster-failures.js";
import { DATABASE_FAILURES } from "./database-failures.js";
import type { KnownFailure } from "./known-failure.js";
import { MISTAKES } from "./mistakes.js";
import { SERVICE_FAILURES } from "./service-failures.js";
import { SYSTEM_ERROR, UNEXPLAINED, UNRECOGNISED, VAGUE_FAILURES } from "./vague-failures.js";

const EXACT_FAILURES = [...CLUSTER_FAILURES, ...SERVICE_FAILURES, ...DATABASE_FAILURES, ...MISTAKES];

export const KNOWN_FAILURES: readonly KnownFailure[] = [
  ...EXACT_FAILURES,
  ...VAGUE_FAILURES,
  SYSTEM_ERROR,
  UNRECOGNISED,
  UNEXPLAINED,
];

// Names and values are the user's words, not the error's: a sink may well be called OutOfMemoryError.
const QUOTED_NAME =
  /(?<![\w])'(?!HEAP')[^'\n]{1,200}'(?!\w)|`[^`\n]{1,200}`|\[[\w .-]{1,128}\](?=\.)|(?<=\.)\[[\w .-]{1,128}\]/g;
const KEY_VALUE = /\b(?:key value is|Truncated value:) .{0,200}/gi;

/** An exact code decides. Behind a code that many causes share, the message does, and then its details. */
export function classify(codes: readonly string[], texts: readonly string[]): KnownFailure | null {
  const words = texts.map((text) => text.replace(QUOTED_NAME, withoutName).replace(KEY_VALUE, ""));
  return (
    EXACT_FAILURES.find((known) => hasCode(known, codes)) ??
    words.flatMap((text) => EXACT_FAILURES.find((known) => known.text?.test(text)) ?? [])[0] ??
    VAGUE_FAILURES.find((known) => hasCode(known, codes) || words.some((text) => known.text?.test(text))) ??
    null
  );
}

/** Azure also quotes a store's whole reply, which is the error's own words. */
function withoutName(quoted: string): string {
  return quoted.split(" ", 5).length > 4 ? quoted : "'name'";
}

function hasCode(known: KnownFailure, codes: readonly string[]): boolean {
  return codes.some((code) => known.code?.test(code));
}
