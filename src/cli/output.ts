import type { Document } from "../../templates/document.js";

export const FORMATS = ["text", "json", "markdown", "slack"] as const;
export type Format = (typeof FORMATS)[number];

/** Writes a command's result to standard output. Only the renderer that is asked for gets loaded. */
export async function printResult(format: Format, result: { document: Document; json: unknown }): Promise<void> {
  if (format === "json") printJson(result.json);
  else if (format === "slack")
    printJson((await import("../../templates/render/slack.js")).toSlackMessage(result.document));
  else if (format === "markdown")
    print((await import("../../templates/render/markdown.js")).toMarkdown(result.document));
  else print((await import("../../templates/render/text.js")).toText(result.document));
}

export function printJson(json: unknown): void {
  // JSON.stringify leaves these as they are, and a terminal would obey them.
  const text = JSON.stringify(json, null, 2).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  print(`${text}\n`);
}

export function print(text: string): void {
  process.stdout.write(text);
}
