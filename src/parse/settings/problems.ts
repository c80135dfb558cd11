import { closest, distance } from "fastest-levenshtein";
import { z } from "zod";
import { UserError } from "../../model/errors.js";
import { listOf, plural, quote } from "../../model/wording.js";

/** Every problem with the settings at once, so that one edit can mend them all. */
export class SettingsError extends UserError {
  override name = "SettingsError";

  constructor(readonly problems: readonly string[]) {
    super(
      `The settings have ${plural(problems.length, "problem")}:\n${problems.map((line) => `- ${line}`).join("\n")}`,
    );
  }
}

/** A mapping that refuses any key but its own, and names the one that was probably meant. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape) {
  const keys = Object.keys(shape);
  const unknownKey = (key: string) => `unknown key ${quote(key)}. ${suggestion(key, keys)}`;
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? issue.keys.map(unknownKey).join("\n") : undefined),
  });
}

export function suggestion(typed: string, known: readonly string[]): string {
  const lowerCase = known.map((name) => name.toLowerCase());
  const nearest = closest(typed.toLowerCase(), lowerCase);
  const isNear = distance(typed.toLowerCase(), nearest) <= Math.max(2, nearest.length / 2);
  if (isNear) return `Did you mean ${quote(known[lowerCase.indexOf(nearest)] ?? nearest)}?`;
  return known.length <= 12 ? `Use ${listOf(known.map(quote), "or")}.` : "The manual lists them all.";
}

const EXPECTED: Record<string, string> = {
  array: "a list, such as [one, two]",
  object: "a mapping of keys to values",
  record: "a mapping of names to values",
  string: "text",
  number: "a number",
  boolean: "true or false",
};

/** Returns null, having added to `problems`, when the value does not fit. No value is quoted: it may be a secret. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  source: string | null,
  problems: string[],
): z.output<Schema> | null {
  const result = schema.safeParse(value, {
    error: (issue) => {
      if (issue.code !== "invalid_type") return undefined;
      return issue.input === undefined ? "is missing." : `must be ${EXPECTED[issue.expected] ?? issue.expected}.`;
    },
  });
  for (const issue of result.error?.issues ?? []) {
    const place = [source, z.core.toDotPath(issue.path)].filter(Boolean).join(": ");
    const message = issue.code === "invalid_key" ? (issue.issues[0]?.message ?? issue.message) : issue.message;
    for (const line of message.split("\n")) problems.push(`${place}: ${line}`);
  }
  return result.data ?? null;
}
