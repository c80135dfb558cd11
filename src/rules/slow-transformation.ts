import { totalMsOf } from "../analysis/run/phases.js";
import { isHeavyKind } from "../analysis/run/run-steps.js";
import { maxBy } from "../analysis/statistics.js";
import type { StageAnalysis } from "../model/diagnosis.js";
import { guideUrl } from "../model/guide.js";
import { formatDuration, formatPercent, quote } from "../model/wording.js";
import { TURN_ON_VERBOSE, whyNoSteps } from "./engine/gaps.js";
import type { Rule, RunContext } from "./engine/rule.js";
import { stepsOf } from "./run-facts/endpoints.js";
import { stageLabel, timeAndShare, whereToSetCores } from "./run-facts/phrases.js";
import { isSlowBottleneck, severityOfBottleneck, shareOfRun } from "./run-facts/weight.js";

/** A larger cluster is worth a mention from this share of the run. */
const LEAST_GAIN_SHARE = 0.1;
const COSTLY_EXPRESSIONS = "Then look for costly expressions in it, such as regular expressions and external calls.";

export const slowTransformation: Rule = {
  id: "slow-transformation",
  summary: "Transforming as the bottleneck",
  phase: "transform",
  url: guideUrl("transformations"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    if (analysis.phases.transformMs === null)
      return { notChecked: whyNoSteps(run, analysis) ?? "The run's stages have no times." };
    const stage = maxBy(analysis.stages, (each) => (each.phase === "transform" ? each.ms : 0));
    if (!stage || !isSlowBottleneck("transform", analysis)) return [];

    const { kindOf } = stepsOf(context);
    const steps = stage.streams.filter((name) => kindOf(name) !== "source" && kindOf(name) !== "sink");
    const stream = steps.find((name) => isHeavyKind(kindOf(name))) ?? steps[0] ?? null;
    const step = stream === null ? "the first join or aggregate" : quote(stream);
    const doubt = stage.otherPhase ? ` Some of that may belong to the ${stage.otherPhase} phase.` : "";
    const title = stream === null ? "Give the transformations less to do" : `Give ${step} less to do`;
    const lessWork = `Filter rows and drop columns before ${step}.`;
    const inStage = stage.ms >= 0.99 * analysis.phases.transformMs ? "all" : `of which ${formatDuration(stage.ms)}`;
    return [
      {
        severity: severityOfBottleneck("transform", analysis),
        title,
        stream,
        evidence: `Transforming took ${timeAndShare(analysis.phases.transformMs, analysis)}, ${inStage} in ${stageLabel(stage)}.${doubt}`,
        fix: `${lessWork} ${nextStepFor(stage, context)}`,
        beside: { rules: ["undersized-cluster"], title, fix: `${lessWork} ${COSTLY_EXPRESSIONS}` },
        spans: [stage],
      },
    ];
  },
};

function nextStepFor(stage: StageAnalysis, context: RunContext): string {
  const { run, analysis } = context;
  if (stage.verdict === "not-measured") {
    return `Whether to repartition or to resize depends on the partitions, which this run does not show. ${run.logging === "verbose" ? "Select the step in Monitor to see their chart." : TURN_ON_VERBOSE}`;
  }
  if (stage.busyShare < 0.5) {
    return `Its partitions explain only ${formatPercent(stage.busyShare)} of the time; the rest went on planning or on waiting for other stages. If the flow is very large, split it.`;
  }
  const next = analysis.sizing.find((size) => size.coreCount > (run.cluster.coreCount ?? 0));
  const savingMs = next ? totalMsOf(analysis.phases) - next.estimatedMs : 0;
  const usesEveryCore = analysis.stages.every(({ verdict }) => verdict !== "skewed" && verdict !== "too-few");
  if (next && usesEveryCore && shareOfRun(savingMs, analysis) >= LEAST_GAIN_SHARE) {
    return `Failing that, ${next.coreCount} cores in ${whereToSetCores(context)} should save about ${formatDuration(savingMs)}, at a higher price for each minute.`;
  }
  if (!run.cluster.coreCount && usesEveryCore && (stage.partitions ?? 0) >= 2 * analysis.workerCores) {
    return `Failing that, its partitions queued for cores, so the next size up in ${whereToSetCores(context)} should help, at a higher price for each minute.`;
  }
  return `${COSTLY_EXPRESSIONS} Its partitions show nothing for repartitioning to mend.`;
}
