import { readDefinitions } from "../../files/read-definitions.js";
import type { DisabledRules } from "../../model/finding.js";
import type { LintReport, UnreadableFile } from "../../model/lint-report.js";
import { lint } from "../../rules/engine/lint.js";

/** Checks the definitions in git folders, ARM templates and single files. */
export async function lintFiles(paths: readonly string[], disabledRules?: DisabledRules): Promise<LintReport> {
  const unreadable: UnreadableFile[] = [];
  const allDefinitions = await readDefinitions(paths, (file) => unreadable.push(file));
  return { ...lint(allDefinitions, disabledRules), unreadable };
}
