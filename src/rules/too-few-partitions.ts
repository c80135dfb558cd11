import { measuredRowsOf } from "../analysis/broadcasts.js";
import { FEW_ROWS } from "../analysis/run/partitions.js";
import { stepNameOf } from "../analysis/run/run-steps.js";
import type { StageAnalysis } from "../model/diagnosis.js";
import { guideUrl } from "../model/guide.js";
import { SECOND_MS } from "../model/time.js";
import { plural, quote } from "../model/wording.js";
import { whyNoPartitions } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { databaseStagesOf, isDatabase, sourceIn, stepsOf } from "./run-facts/endpoints.js";
import { andMoreStages, stageLabel, timeAndShare, workerCoresLabel } from "./run-facts/phrases.js";
import { groupByCost, type StageGroup, severityOfSaving } from "./run-facts/weight.js";

/** Below this, the shuffle that repartitioning adds eats the gain. */
const LONG_STAGE_MS = 45 * SECOND_MS;
const PARTITIONS_PER_CORE = 2;

export const tooFewPartitions: Rule = {
  id: "too-few-partitions",
  summary: "A long stage that leaves most cores idle",
  phase: "transform",
  url: guideUrl("overview", "optimize-tab"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const narrow = analysis.stages.filter((stage) => {
      const source = sourceIn(context, stage);
      // A database wants few connections, whatever the cores: `unpartitioned-sql-source` speaks for it.
      const readsDatabase = source !== null && isDatabase(source);
      return isNarrow(stage, context) && (stage.elapsedMs ?? 0) >= LONG_STAGE_MS && !readsDatabase;
    });
    const gap = narrow.length === 0 ? whyNoPartitions(run, analysis) : null;
    if (gap) return { notChecked: gap };
    return groupByCost(narrow, analysis).map((group) => observe(group, context));
  },
};

/** A count of partitions shows idle cores even without their times or rows, but gives no saving. */
function isNarrow({ verdict, partitions, streams }: StageAnalysis, { run, analysis }: RunContext): boolean {
  if (verdict !== "not-measured") return verdict === "too-few";
  const hasManyRows = streams.some((name) => (measuredRowsOf(run, name) ?? 0) >= FEW_ROWS);
  return partitions !== null && partitions * 2 <= analysis.workerCores && hasManyRows;
}

function observe(group: StageGroup, context: RunContext): Observation {
  const { worst: stage, savingMs } = group;
  const { analysis } = context;
  const stream = stepNameOf(stage.streams[0] ?? stage.sink);
  const partitions = stage.partitions ?? 1;
  const count = PARTITIONS_PER_CORE * analysis.workerCores;
  return {
    severity: severityOfSaving(savingMs || stage.ms / 2, analysis),
    title: `Spread ${quote(stream)} over ${count} partitions`,
    stream,
    evidence: `It took ${timeAndShare(stage.ms, analysis)} to run ${stageLabel(stage)} on ${plural(partitions, "partition")}, with ${analysis.workerCores - partitions} of ${workerCoresLabel(context)} idle.${andMoreStages(group)}`,
    fix: `${howToSpread(stream, count, stage, context)} A larger cluster would not help.`,
    saving:
      savingMs > 0
        ? { ms: savingMs, basis: `at best, with the same work shared between ${workerCoresLabel(context)}` }
        : undefined,
    spans: group.stages,
  };
}

function howToSpread(stream: string, count: number, stage: StageAnalysis, context: RunContext): string {
  const roundRobin = `choose Optimize > \`Set partitioning\` > \`Round robin\` with ${count} partitions`;
  if (sourceIn(context, stage)) {
    return `Split the input of ${quote(stream)} into ${count} files or more: a zipped file, a workbook or a single JSON document is read by one core. If you cannot, ${roundRobin} on it, which speeds up only the steps after the read.`;
  }
  const kind = stepsOf(context).kindOf(stream);
  if (kind === "window") {
    return `Under Over on ${quote(stream)}, use columns with at least ${count} distinct values, if the logic allows. To number all rows, use Rank or Surrogate Key instead.`;
  }
  // The Optimize tab acts on a step's output, except on a sink.
  if (kind === "sink") {
    const risk = databaseStagesOf(context).has(stage)
      ? "the database has to take several writers at once"
      : "it then writes several files, so Settings > `File name option` cannot be a single file";
    return `On ${quote(stream)}, ${roundRobin}. That adds a shuffle, and ${risk}.`;
  }
  const [before] = stepsOf(context).upstreamOf(stream);
  const where = before === undefined ? `the step before ${quote(stream)}` : quote(before);
  return `On ${where}, ${roundRobin} (or \`Hash\` on the key, before a join), and clear any \`Single partition\` upstream. That adds a shuffle, and a file sink then writes more files.`;
}
