import { workerCoresOf } from "../analysis/cluster-sizes.js";
import { coreHoursOf, costOf, formatCost } from "../analysis/cost.js";
import { workOf } from "../analysis/run/partitions.js";
import { totalMsOf } from "../analysis/run/phases.js";
import { maxBy, sum } from "../analysis/statistics.js";
import type { StageAnalysis } from "../model/diagnosis.js";
import { guideUrl } from "../model/guide.js";
import { MINUTE_MS } from "../model/time.js";
import { formatDuration, plural } from "../model/wording.js";
import { whyNoSizing } from "./engine/gaps.js";
import type { Rule } from "./engine/rule.js";
import { databaseStagesOf } from "./run-facts/endpoints.js";
import { stageLabel, timeAndShare, whereToSetCores, workerCoresLabel } from "./run-facts/phrases.js";
import { severityOfSaving } from "./run-facts/weight.js";

/** Partitions that queue at least this deep for each core. */
const LEAST_WAVES = 3;
const LEAST_SAVING_MS = 2 * MINUTE_MS;
const LEAST_SAVING_SHARE = 0.2;

export const undersizedCluster: Rule = {
  id: "undersized-cluster",
  summary: "Far more busy partitions than worker cores",
  phase: null,
  url: guideUrl("runtime", "cluster-size"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis, prices } = context;
    const gap = whyNoSizing(run, analysis);
    if (gap) return { notChecked: gap };

    const coreCount = run.cluster.coreCount ?? 0;
    const next = analysis.sizing.find((size) => size.coreCount > coreCount);
    const nowMs = totalMsOf(analysis.phases);
    const savingMs = next ? nowMs - next.estimatedMs : 0;
    if (!next || savingMs < LEAST_SAVING_MS || savingMs < LEAST_SAVING_SHARE * nowMs) return [];

    const queued = analysis.stages.filter((stage) => busyPartitionsOf(stage) >= LEAST_WAVES * analysis.workerCores);
    const worst = maxBy(queued, (stage) => stage.ms * stage.busyShare);
    // More cores would only open more connections to a database that is slow already.
    if (!worst || databaseStagesOf(context).has(worst)) return [];

    const cost = (coreHours: number) => formatCost(costOf(coreHours, run.cluster.computeType, prices), prices);
    const enough = analysis.enoughCoreCount ?? next.coreCount;
    const limit =
      enough < (analysis.sizing.at(-1)?.coreCount ?? 0) ? `, and little is gained past ${enough} cores` : "";
    return [
      {
        severity: severityOfSaving(savingMs, analysis),
        title: `Run on ${next.coreCount} cores instead of ${coreCount}`,
        stream: null,
        evidence: `In ${stageLabel(worst)}, ${plural(busyPartitionsOf(worst), "busy partition")} queued for ${workerCoresLabel(context)}, which took ${timeAndShare(worst.ms, analysis)}.`,
        fix: `Choose ${next.coreCount} cores in ${whereToSetCores(context)}. The run should take about ${formatDuration(next.estimatedMs)} and cost ${cost(next.coreHours)}, against ${formatDuration(nowMs)} and ${cost(coreHoursOf(coreCount, nowMs))} now${limit}. This assumes that the source and the sink keep up.`,
        saving: { ms: savingMs, basis: `the partitions replayed on ${workerCoresOf(next.coreCount)} worker cores` },
        spans: analysis.stages.filter((stage) => stage.busyShare > 0 && (stage.partitions ?? 0) > analysis.workerCores),
      },
    ];
  },
};

/** Leaves out empty partitions, which take a moment each. */
function busyPartitionsOf(stage: StageAnalysis): number {
  const work = workOf(stage);
  const least = sum(work) / work.length / 10;
  return work.reduce((count, amount) => count + Number(amount > least), 0);
}
