import { FEW_ROWS } from "../analysis/run/partitions.js";
import { savingFromSpreadingMs, stagesWith, totalOf } from "../analysis/run/spans.js";
import { sumBy } from "../analysis/statistics.js";
import { literalOf, projectionOf } from "../analysis/step-settings.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import { whyNoPartitions, whyNoSteps } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { type Endpoint, isSql, sourcesOf } from "./run-facts/endpoints.js";
import { readingTook } from "./run-facts/phrases.js";
import { isSlow, severityOfSaving } from "./run-facts/weight.js";

/** The guide suggests 4 or 5: more can saturate the database. */
const WAYS = 4;

export const unpartitionedSqlSource: Rule = {
  id: "unpartitioned-sql-source",
  summary: "A slow SQL source read over one connection",
  phase: "read",
  url: guideUrl("sources", "azure-sql-database-sources"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const isCounted = analysis.stages.some((stage) => stage.partitions !== null);
    const gap = whyNoSteps(run, analysis) ?? (isCounted ? null : whyNoPartitions(run, analysis));
    if (gap) return { notChecked: gap };
    return sourcesOf(context)
      .filter(canBePartitioned)
      .flatMap((source) => observe(source, context));
  },
};

/** A staged read goes through files, and a stored procedure cannot be split. */
function canBePartitioned(source: Endpoint): boolean {
  const { step, partitions, rows, format } = source;
  const isSettled = step !== null && (step.partitioning !== null || literalOf(step, "staged", false) !== false);
  return isSql(source) && partitions === 1 && (rows ?? FEW_ROWS) >= FEW_ROWS && format !== "procedure" && !isSettled;
}

function observe(source: Endpoint, { analysis }: RunContext): Observation[] {
  const stages = stagesWith(analysis, source.name).filter((stage) => stage.phase !== "write");
  const ms = totalOf(stages);
  if (!isSlow(ms, analysis)) return [];

  const savingMs = sumBy(stages, (stage) => savingFromSpreadingMs(stage, WAYS));
  const column =
    source.step && projectionOf(source.step).find((name) => /(?:^|_)(?:id|key)$|[a-z](?:Id|ID|Key)$/.test(name));
  const example = column ? `, such as ${quote(column)}` : "";
  return [
    {
      severity: severityOfSaving(savingMs || ms / 2, analysis),
      title: `Read ${quote(source.name)} over ${WAYS} connections instead of one`,
      stream: source.name,
      evidence: `${readingTook({ ...source, ms }, analysis)} It all came through one partition.`,
      fix: `On ${quote(source.name)}, choose Optimize > \`Set partitioning\` > \`Source\` with ${WAYS} partitions, on a column with many evenly spread values${example}, or by query conditions. Stay at 4 or 5: more can saturate the database.`,
      saving:
        savingMs > 0
          ? {
              ms: savingMs,
              basis: `at best, with the read shared between ${WAYS} connections, if the database keeps up`,
            }
          : undefined,
      spans: stages,
    },
  ];
}
