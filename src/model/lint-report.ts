import type { Finding } from "./finding.js";

export interface LintReport {
  /** `streams` counts the statements in the script. */
  flows: { name: string; file: string | null; streams: number; parseError: string | null }[];
  findings: Finding[];
}
