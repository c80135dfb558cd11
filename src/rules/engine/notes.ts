import { isOtherVersion } from "../../analysis/etag.js";
import { stepNamed } from "../../analysis/graph.js";
import { phaseMsOf } from "../../analysis/run/phases.js";
import { maxBy, sumBy } from "../../analysis/statistics.js";
import type { RunAnalysis } from "../../model/diagnosis.js";
import type { Flow } from "../../model/flow.js";
import type { Run } from "../../model/run.js";
import { formatDuration, plural, quote } from "../../model/wording.js";
import { isRunning, whyNoMetrics, whyNoPartitions } from "./gaps.js";

/** What the reader should know about the evidence, most important first. */
export function notesOn(run: Run, analysis: RunAnalysis, flow: Flow | null): string[] {
  const gap = whyNoMetrics(run) ?? whyNoPartitions(run, analysis);
  return [
    isRunning(run) && run.sinks.length > 0 && "The run has not ended, so these are the figures so far.",
    onOtherCandidate(analysis),
    run.failure && run.output !== "secure" && run.output !== "cut-off" && run.logging !== "none" ? null : gap,
    onLaterEdit(run, flow),
    onUnexplainedTime(analysis),
    onOverlap(run, analysis),
    onUnknownCores(run, analysis),
    run.isDebug && "This is a debug run. A triggered run starts its own cluster, and may read more rows.",
  ].filter((note) => typeof note === "string");
}

function onOtherCandidate({ otherCandidate, stages }: RunAnalysis): string | null {
  if (otherCandidate === null) return null;
  const stage = maxBy(stages, (each) => (each.otherPhase === otherCandidate ? each.ms : 0));
  if (stage?.otherPhase !== otherCandidate) {
    return "A sink reports no stages, so its time counts as write although it holds the reading and transforming too.";
  }
  const which = `A stage of ${formatDuration(stage.elapsedMs ?? 0)}`;
  if (stage.phaseBasis === "streams") {
    return `${which} holds a sink and a step of unknown kind. It counts as write, but is transform if that step is a join, an aggregate or a sort.`;
  }
  const why = stage.streams.length > 0 ? "holds both a source and a sink" : "does not name its steps";
  const basis = stage.phaseBasis === "evidence" ? ", going by the flow's settings or its database's load" : "";
  return `${which} ${why}, so its time cannot be split. It counts as ${stage.phase}${basis}, but could be ${otherCandidate}.`;
}

function onLaterEdit(run: Run, flow: Flow | null): string | null {
  if (!flow || flow.parseError !== null) return null;
  const consequence = "so advice on its settings describes the flow as it is now";
  if (run.flowETag && flow.etag) {
    return isOtherVersion(run.flowETag, flow.etag) ? `The flow was edited after this run, ${consequence}.` : null;
  }
  const gone = run.graph.find(({ name }) => stepNamed(flow, name) === null);
  return gone ? `The definition has no step ${quote(gone.name)}: it was edited after this run, ${consequence}.` : null;
}

function onUnexplainedTime({ phases, bottleneck }: RunAnalysis): string | null {
  if (bottleneck === "unknown" || phases.writeMs === null || phases.otherMs === null) return null;
  if (phases.otherMs <= (phaseMsOf(phases, bottleneck) ?? 0)) return null;
  return `Azure's timings leave ${formatDuration(phases.otherMs)} unexplained, more than any one phase. Queueing, job set-up and sinks that wrote no rows are not timed.`;
}

function onOverlap(run: Run, { stages, sinks }: RunAnalysis): string | null {
  const reportedMs = sumBy(stages, (stage) => stage.elapsedMs);
  const countedMs = sumBy(stages, (stage) => stage.ms);
  if (countedMs >= reportedMs * 0.9) return null;
  const what = sinks.length > 1 && run.durationMs !== null ? "Sinks or stages" : "Stages";
  return `${what} overlapped: ${formatDuration(reportedMs)} of stage time counts as ${formatDuration(countedMs)} of the run.`;
}

function onUnknownCores(run: Run, { stages, workerCores }: RunAnalysis): string | null {
  if (run.cluster.coreCount || stages.every((stage) => stage.verdict === "not-measured")) return null;
  return `The run does not give its core count, so no sizes are estimated, and partitions are judged on ${plural(workerCores, "worker core")}, the fewest that fit its timings.`;
}
