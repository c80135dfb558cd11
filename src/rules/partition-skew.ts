import { downstreamOf, inputsOf, stepNamed } from "../analysis/graph.js";
import { conjunctsOf, equalSidesOf, isJoin } from "../analysis/joins.js";
import { workOf } from "../analysis/run/partitions.js";
import { isHeavyKind, stepNameOf } from "../analysis/run/run-steps.js";
import { shuffleKeysOf } from "../analysis/shuffles.js";
import { largest, median, sum } from "../analysis/statistics.js";
import { columnsIn } from "../analysis/step-settings.js";
import type { StageAnalysis } from "../model/diagnosis.js";
import { guideUrl } from "../model/guide.js";
import { formatCount, formatDuration, formatPercent, listOf, plural, quote } from "../model/wording.js";
import { TURN_ON_VERBOSE, whyNoPartitions } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { isSql, sourceIn } from "./run-facts/endpoints.js";
import { andMoreStages, stageLabel, workerCoresLabel } from "./run-facts/phrases.js";
import { groupByCost, type StageGroup, severityOfSaving } from "./run-facts/weight.js";
import { someOf } from "./wording/definition-phrases.js";

export const partitionSkew: Rule = {
  id: "partition-skew",
  summary: "Uneven partitions that cost real time",
  phase: "transform",
  url: guideUrl("transformations", "repartitioning-skewed-data"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const gap = whyNoPartitions(run, analysis);
    if (gap) return { notChecked: gap };
    if (analysis.stages.every((stage) => stage.rowsStream === null)) {
      return { notChecked: `The run gives each partition's time but not its rows. ${TURN_ON_VERBOSE}` };
    }
    const skewed = analysis.stages.filter((stage) => stage.verdict === "skewed");
    return groupByCost(skewed, analysis).map((group) => observe(group, context));
  },
};

function observe(group: StageGroup, context: RunContext): Observation {
  const { worst: stage, savingMs } = group;
  const stream = stepNameOf(stage.rowsStream ?? stage.sink);
  const rows = stage.partitionRows;
  const most = largest(rows);
  const empty = rows.filter((count) => count === 0).length;
  const isTimed = workOf(stage) === stage.partitionTimesMs;
  const held = `the largest of ${plural(rows.length, "partition")} holds ${formatPercent(most / sum(rows))} of the rows, ${((most * rows.length) / sum(rows)).toFixed(1)} times its share`;
  const times = isTimed
    ? `The slowest took ${formatDuration(largest(stage.partitionTimesMs))}, against a median of ${formatDuration(median(stage.partitionTimesMs) ?? 0)}`
    : `The stage took ${formatDuration(stage.elapsedMs ?? 0)}`;
  const shape = `skewness ${stage.skewness?.toFixed(1)}, kurtosis ${stage.kurtosis?.toFixed(1)}`;
  return {
    severity: severityOfSaving(savingMs, context.analysis),
    title: `Even out the partitions of ${quote(stream)}`,
    stream,
    evidence: `In ${stageLabel(stage)}, ${held}${empty > 0 ? `, and ${formatCount(empty)} ${empty === 1 ? "is" : "are"} empty` : ""} (${shape}). ${times}.${andMoreStages(group)}`,
    fix: fixFor(stream, stage, context),
    saving: {
      ms: savingMs,
      basis: `${isTimed ? "the partitions" : "the stage's time shared out by rows and"} replayed evened out on ${workerCoresLabel(context, stage.workerCores)}`,
    },
    spans: group.stages,
  };
}

function fixFor(stream: string, stage: StageAnalysis, context: RunContext): string {
  const { workerCores } = context.analysis;
  const count = Math.ceil((stage.partitions ?? 1) / workerCores) * workerCores;
  const source = sourceIn(context, stage);
  if (source?.name === stream && isSql(source)) {
    return `On ${quote(stream)}, under Optimize > \`Set partitioning\` > \`Source\`, pick a column whose values are evenly spread, or write query conditions that return about as many rows each. Null or default values in that column all land in one partition.`;
  }

  const join = nextJoinAfter(stream, context);
  const how = join
    ? `\`Hash\` on ${listOf(join.keys.map(quote))}, the key of ${quote(join.name)}, with ${count} partitions`
    : `\`Round robin\` with ${count} partitions${context.definition ? "" : " (or `Hash` on the key of the next join, if one follows)"}`;
  const repartition = `choose Optimize > \`Set partitioning\` > ${how}`;
  const risk = "Repartitioning adds a shuffle, so compare the next run.";
  if (source?.name === stream) {
    return `On ${quote(stream)}, ${repartition}. That applies only after the read, so split the largest files or inputs too. ${risk}`;
  }
  const step = context.definition && stepNamed(context.definition.flow, stream);
  const keys = [...new Set(columnsIn((step && shuffleKeysOf(step)) ?? []).map(({ name }) => name))];
  const inKey = keys.length > 0 ? `value in ${someOf(keys)}` : "key";
  return `Look for a null or default ${inKey} that gathers the rows, and filter or split those rows off before ${quote(stream)}. Then, on ${quote(stream)}, ${repartition} to even out what follows. ${risk}`;
}

/** The first join downstream, with the columns by which this stream's rows enter it. */
function nextJoinAfter(stream: string, { definition }: RunContext): { name: string; keys: string[] } | null {
  const step = definition && stepNamed(definition.flow, stream);
  if (!definition || !step) return null;
  const downstream = downstreamOf(definition.flow, step);
  const join = downstream.find((each) => isHeavyKind(each.kind));
  if (!join || !isJoin(join)) return null;
  const side = inputsOf(definition.flow, join).findIndex((input) => input === step || downstream.includes(input));
  const keys = conjunctsOf(join).flatMap((test) => columnsIn(equalSidesOf(test)?.slice(side, side + 1) ?? []));
  return keys.length > 0 ? { name: join.name, keys: keys.map(({ name }) => name) } : null;
}
