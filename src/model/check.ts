export interface CheckResult {
  /** What was tried, such as "Slack bot token". */
  name: string;
  /** `warning`: the bot runs, but something is missing or could not be tried. */
  status: "ok" | "warning" | "problem";
  detail: string;
  mend: string | null;
}
