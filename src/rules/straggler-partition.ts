import { largest, median, sum } from "../analysis/statistics.js";
import { guideUrl } from "../model/guide.js";
import { formatDuration, plural, quote } from "../model/wording.js";
import { TURN_ON_VERBOSE, whyNoPartitions } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { andMoreStages, stageLabel, workerCoresLabel } from "./run-facts/phrases.js";
import { groupByCost, type StageGroup, severityOfSaving } from "./run-facts/weight.js";

export const stragglerPartition: Rule = {
  id: "straggler-partition",
  summary: "A partition far slower than its rows explain",
  phase: "transform",
  url: guideUrl("monitoring", "view-data-flow-execution-plans"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const gap = whyNoPartitions(run, analysis);
    if (gap) return { notChecked: gap };
    if (analysis.stages.every((stage) => stage.partitionTimesMs.length === 0)) {
      return { notChecked: `The run gives each partition's rows but not its time. ${TURN_ON_VERBOSE}` };
    }
    const slowed = analysis.stages.filter((stage) => stage.verdict === "straggler");
    return groupByCost(slowed, analysis).map((group) => observe(group, context));
  },
};

function observe(group: StageGroup, context: RunContext): Observation {
  const { worst: stage, savingMs } = group;
  const { partitionTimesMs: timesMs, partitionRows: rows } = stage;
  const stream = (stage.phase === "write" ? stage.streams.at(-1) : stage.streams[0]) ?? stage.sink;
  const hasRows = sum(rows) > 0;
  const onRows = hasRows
    ? `Rows do not explain it: the largest partition holds ${((largest(rows) * rows.length) / sum(rows)).toFixed(1)} times its share.`
    : "Its rows were not counted, so this may be skew.";
  const suspects =
    stage.phase === "transform"
      ? "Look for rows that are costly to process: very long text, large arrays, a regular expression or an external call."
      : `Check the store behind ${quote(stream)} for throttling, locks or retries during the run, and look for unusually large rows.`;
  const onPartitioning = hasRows
    ? "Repartitioning will not help."
    : "Repartition only if the stage's chart in Monitor shows uneven rows.";
  return {
    severity: severityOfSaving(savingMs, context.analysis),
    title: `Find what holds up one partition of ${quote(stream)}`,
    stream,
    evidence: `In ${stageLabel(stage)}, the slowest of ${plural(timesMs.length, "partition")} took ${formatDuration(largest(timesMs))}, against a median of ${formatDuration(median(timesMs) ?? 0)}. ${onRows}${andMoreStages(group)}`,
    fix: `${suspects} ${onPartitioning} If the next run is even, it was a slow node.`,
    saving: {
      ms: savingMs,
      basis: `the partitions replayed evened out on ${workerCoresLabel(context, stage.workerCores)}`,
    },
    spans: group.stages,
  };
}
