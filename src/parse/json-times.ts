import { MINUTE_MS, SECOND_MS } from "../model/time.js";
import { field, isObject } from "./json-values.js";

/** How to read a date such as 02/10/2025. */
export type DateOrder = "month-first" | "day-first";

const MAX_TIME_LENGTH = 80;
// Azure writes the year 1601 or 0001 for a run that has not ended.
const EARLIEST_MS = Date.UTC(2000, 0, 1);
const LATEST_MS = Date.UTC(2200, 0, 1);
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

const DOT_NET = /^\\?\/Date\((-?\d+)(?:[-+]\d{4})?\)\\?\/$/;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)(.*)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)(.*)$/;
const MONTH_NAME_FIRST = /^(?:[a-z]+, )?([a-z]{3})[a-z]*\.? (\d\d?),? (\d{4})(.*)$/i;
const MONTH_NAME_SECOND = /^(?:[a-z]+, )?(\d\d?)[- ]([a-z]{3})[a-z]*[- ](\d{4})(.*)$/i;
const CLOCK =
  /^[T,\s]+(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?\s*(?:([-+])(\d\d):?(\d\d)?)?$/i;

/**
 * Milliseconds since 1970, from ISO 8601, PowerShell's forms, a locale's form, a `Date` or an epoch number.
 * A time with no zone is UTC, whatever the host's zone.
 */
export function asTimeMs(value: unknown, order: DateOrder = "month-first"): number | null {
  const atMs = readTime(isObject(value) && !(value instanceof Date) ? field(value, "value") : value, order);
  return atMs >= EARLIEST_MS && atMs < LATEST_MS ? atMs : null;
}

function readTime(value: unknown, order: DateOrder): number {
  if (value instanceof Date) return value.getTime();
  if (typeof value === "number") return Math.round(value < LATEST_MS / SECOND_MS ? value * SECOND_MS : value);
  if (typeof value !== "string" || value.length > MAX_TIME_LENGTH) return Number.NaN;
  const text = value.trim();
  let match = YEAR_FIRST.exec(text);
  if (match) return toMs(match[1], match[2], match[3], match[4]);
  match = YEAR_LAST.exec(text);
  if (match) {
    const [, first, separator, second, year, clock] = match;
    const isDayFirst = separator === "." || Number(first) > 12 || (order === "day-first" && Number(second) <= 12);
    const fullYear = year?.padStart(4, "20");
    return isDayFirst ? toMs(fullYear, second, first, clock) : toMs(fullYear, first, second, clock);
  }
  match = MONTH_NAME_FIRST.exec(text);
  if (match) return toMs(match[3], monthNumber(match[1]), match[2], match[4]);
  match = MONTH_NAME_SECOND.exec(text);
  if (match) return toMs(match[3], monthNumber(match[2]), match[1], match[4]);
  return readTime(Number(DOT_NET.exec(text)?.[1] ?? text), order);
}

function monthNumber(name = ""): string {
  return String(MONTHS.indexOf(name.toLowerCase()) + 1);
}

function toMs(year = "", month = "", day = "", clock = ""): number {
  const date = new Date(Date.UTC(Number(year), Number(month) - 1, Number(day)));
  if (Number(year) < 100 || date.getUTCMonth() !== Number(month) - 1) return Number.NaN;
  return date.getTime() + (clock === "" ? 0 : clockMs(clock));
}

function clockMs(clock: string): number {
  const match = CLOCK.exec(clock);
  if (!match) return Number.NaN;
  const [, hour, minute, second = "0", fraction = "", half, sign, zoneHours = "0", zoneMinutes = "0"] = match;
  if (Number(hour) > 24 || Number(minute) > 59 || Number(second) > 60) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  const offsetMinutes = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  const minutes = hours * 60 + Number(minute) - offsetMinutes;
  return minutes * MINUTE_MS + Number(second) * SECOND_MS + Number(fraction.slice(0, 3).padEnd(3, "0"));
}
