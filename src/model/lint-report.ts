import type { Finding } from "./finding.js";

export interface LintReport {
  flows: LintedFlow[];
  /** Most severe first. */
  findings: Finding[];
  /** Files that look like definitions but could not be read. */
  unreadable: UnreadableFile[];
  /** Rules that failed on a flow by a fault of their own. */
  notChecked: { rule: string; flow: string; reason: string }[];
}

export interface LintedFlow {
  name: string;
  file: string | null;
  /** The file's line that names the flow, or that holds its `parseError`. */
  line: number | null;
  /** The statements in the script. */
  streams: number;
  parseError: string | null;
}

export interface UnreadableFile {
  file: string;
  line: number | null;
  /** A clause, such as "it is empty". */
  cause: string;
}

export function describeUnreadable({ file, line, cause }: UnreadableFile): string {
  return `${file} cannot be read: ${cause}${line === null ? "" : `, at line ${line}`}.`;
}
