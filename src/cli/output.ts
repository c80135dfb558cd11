import { type Format, formatResult, type Result, toJsonText } from "../../templates/render/format.js";

export type { Format };

export function printResult(format: Format, result: Result): void {
  print(formatResult(format, result));
}

export function printJson(json: unknown): void {
  print(toJsonText(json));
}

export function print(text: string): void {
  process.stdout.write(text);
}
