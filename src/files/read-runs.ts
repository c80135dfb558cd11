import type { Run } from "../model/run.js";
import { parseRunFile, type RunFile, runsOfFiles } from "../parse/runs/parse-runs.js";
import { nameOfPath, readText } from "./read-text.js";

/** Reads the data flow runs in saved files, with `-` for standard input. A run in several files counts once. */
export async function readRunFiles(
  paths: readonly string[],
  onProgress?: (filesRead: number, fileCount: number) => void,
): Promise<Run[]> {
  const distinctPaths = new Set(paths);
  const files: RunFile[] = [];
  // One at a time, so that only one file's text is in memory.
  for (const path of distinctPaths) {
    files.push(parseRunFile(await readText(path), nameOfPath(path)));
    onProgress?.(files.length, distinctPaths.size);
  }
  return runsOfFiles(files);
}
