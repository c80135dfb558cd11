import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../../model/time.js";

const UNITS: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, SECOND_MS],
  [/^(m|mins?|minutes?)$/, MINUTE_MS],
  [/^(h|hrs?|hours?)$/, HOUR_MS],
  [/^(d|days?)$/, DAY_MS],
  [/^(w|weeks?)$/, 7 * DAY_MS],
];
const MAX_LENGTH = 60;

/** Milliseconds in `2h`, `90 minutes`, `1h30m` or `1.5 hours`. Null for anything else, a bare number included. */
export function parseDuration(text: string): number | null {
  if (text.length > MAX_LENGTH) return null;
  let totalMs: number | null = null;
  const rest = text
    .toLowerCase()
    .replace(/^\s*an?\s/, "1")
    .replace(/(\d+(?:\.\d+)?)\s*([a-z]+)/g, (term, amount: string, unit: string) => {
      const unitMs = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
      if (unitMs === undefined) return term;
      totalMs = (totalMs ?? 0) + Math.round(Number(amount) * unitMs);
      return "";
    });
  return rest.trim() === "" ? totalMs : null;
}
