import { isRepartitioned } from "../analysis/shuffles.js";
import type { Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Rule } from "./engine/rule.js";
import { keepCurrentPartitioning, partitioningOf } from "./wording/definition-phrases.js";

export const repartitionedFileSource: Rule = {
  id: "repartitioned-file-source",
  summary: "Partitioning on a source that is not a SQL database",
  phase: "read",
  url: guideUrl("sources"),
  needs: ["definition"],
  checkFlow: ({ flow }) =>
    flow.steps.filter(isRepartitionedAfterRead).map((source) => ({
      severity: "low",
      title: `Remove the partitioning on ${quote(source.name)}`,
      stream: source.name,
      evidence:
        `${quote(source.name)} has ${partitioningOf(source)}. On this kind of source it applies only once everything ` +
        "is read, so it adds a shuffle and makes the read no faster.",
      fix: `${keepCurrentPartitioning(source)} Keep it only if the data arrives in one partition, as a gzip or Excel file does, and costly steps follow.`,
    })),
};

export function isRepartitionedAfterRead(step: Step): boolean {
  const { connection } = step;
  // With its dataset missing, the script still tells: Studio writes a `format:` for a database.
  const store = connection?.store ?? (connection?.format === null ? "file" : null);
  return (
    step.kind === "source" && isRepartitioned(step) && (store === "file" || store === "cosmos" || store === "other")
  );
}
