import { asLowerText, asText, field, isObject, tryParseJson } from "../json-values.js";

/** What is left of an error once its layers of JSON and prefixes are gone. */
export interface ErrorParts {
  /** Outermost first. */
  codes: string[];
  message: string | null;
  /** Stack traces and the like, where the real cause often is. */
  details: string[];
  isSystemError: boolean;
}

const MAX_LAYERS = 12;
const MAX_DETAILS = 20;
const WRAPPER =
  /^(?:Operation on target .{1,300}? failed:|Activity failed because an inner activity failed[;.]?|Inner activity name: .{1,300}?, Error:|Job (?:'[^']{0,80}'? )?failed due to reason:)\s*/i;
const NESTED_ERROR = /\{\s{0,40}\\{0,8}"(?:StatusCode|errorCode|code|message|error)\\{0,8}"\s{0,8}:/i;
const ESCAPES = new Map([
  ["n", "\n"],
  ["r", ""],
  ["t", " "],
]);

export function unwrapError(error: unknown): ErrorParts {
  const parts: ErrorParts = { codes: [], message: null, details: [], isSystemError: false };
  let current = error;
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    if (isObject(current)) {
      current = peelObject(current, parts);
      continue;
    }
    const text = withoutWrappers(withPlainSpaces(asText(current) ?? ""));
    const start = text.search(NESTED_ERROR);
    // JSON in the middle of a sentence is a store's own reply, and part of the message.
    const isEnvelope = start === 0 || (start > 0 && /^\{\s*\\*"StatusCode\\*"\s*:\s*\\*"DF/i.test(text.slice(start)));
    if (!isEnvelope) return withPlainMessage(parts, text);
    current = tryParseJson(text.slice(start)) ?? salvage(text.slice(start));
    if (current === undefined) return withPlainMessage(parts, text);
  }
  return withPlainMessage(parts, asText(current) ?? "");
}

function peelObject(object: unknown, parts: ErrorParts): unknown {
  for (const name of ["errorCode", "code", "StatusCode"]) {
    const code = asText(field(object, name));
    if (code) parts.codes.push(code);
  }
  const details = field(object, "details");
  for (const detail of Array.isArray(details) ? details.slice(0, MAX_DETAILS) : [details]) {
    const text = asText(detail) ?? asText(field(detail, "message"));
    if (text) parts.details.push(withPlainSpaces(text));
  }
  parts.isSystemError ||= asLowerText(field(object, "failureType")) === "systemerror";
  return field(object, "message") || field(object, "errorMessage") || field(object, "error");
}

/** Text copied from a web page has no-break spaces. */
function withPlainSpaces(text: string): string {
  return text.replace(/[\u00a0\u202f]/g, " ");
}

function withoutWrappers(text: string): string {
  let rest = text;
  for (let match = WRAPPER.exec(rest); match; match = WRAPPER.exec(rest)) rest = rest.slice(match[0].length);
  return rest;
}

/** Picks the fields out of JSON that was cut off, escaped once too often, or has raw quotes and line breaks in it. */
function salvage(broken: string): object | undefined {
  const text = /^\{\s*\\/.test(broken) ? withoutEscapes(broken) : broken;
  const keys = [...text.matchAll(/[{,]\s{0,40}"(StatusCode|errorCode|message|details|failureType|target)"\s{0,8}:/gi)];
  const fields = new Map<string, string>();
  for (const [index, key] of keys.entries()) {
    const raw = text.slice(key.index + key[0].length, keys[index + 1]?.index).trim();
    const value = raw.startsWith('"') ? withoutEscapes(raw.slice(1).replace(/(?<!\\)"\s{0,8}\}?$/, "")) : "";
    const name = key[1]?.toLowerCase() ?? "";
    if (!fields.get(name)) fields.set(name, value);
  }
  return fields.size > 0 ? Object.fromEntries(fields) : undefined;
}

function withoutEscapes(text: string): string {
  return text.replace(/\\(u[\da-f]{4}|.)/gi, (_, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES.get(code) ?? code),
  );
}

/** Older runs append the details to the message. */
function withPlainMessage(parts: ErrorParts, text: string): ErrorParts {
  const start = text.search(/(?<=\.) Details:(?! )/);
  if (start < 0) return { ...parts, message: text || null };
  return { ...parts, message: text.slice(0, start), details: [...parts.details, text.slice(start + 9)] };
}
