import type { Confidence, RunAnalysis } from "../../model/diagnosis.js";
import { PHASES, type Phase } from "../../model/finding.js";
import type { Run } from "../../model/run.js";
import { maxBy } from "../statistics.js";
import { phaseMsOf } from "./phases.js";

/** A runner-up this close could be first on another day. */
const CLOSE_SHARE = 0.85;
/** Below this, so much work overlapped that sharing it out could reorder the phases. */
const HEAVY_OVERLAP_SCALE = 0.67;

type Verdict = Pick<RunAnalysis, "bottleneck" | "otherCandidate" | "confidence">;

export function findBottleneck(
  run: Run,
  { phases, stages, sinks }: Pick<RunAnalysis, "phases" | "stages" | "sinks">,
  overlapScale: number,
): Verdict {
  const msOf = (phase: Phase) => phaseMsOf(phases, phase) ?? 0;
  const bottleneck = maxBy(PHASES, msOf);
  if (!bottleneck || msOf(bottleneck) === 0) return { bottleneck: "unknown", otherCandidate: null, confidence: "low" };

  const unsplit = sinks.filter((sink) => !sink.hasStages).map(({ io }) => ({ ...io, otherPhase: "read" as const }));
  const rivalIf = (doubtful: readonly Doubtful[]) => rivalOf(bottleneck, msOf, doubtful);
  const rivalByGuess = rivalIf([...stages.filter((stage) => stage.phaseBasis === "guess"), ...unsplit]);
  const otherCandidate = rivalByGuess ?? rivalIf([...stages, ...unsplit]);

  const isWorkMeasured = phases.writeMs !== null;
  const otherMs = phases.otherMs ?? (isWorkMeasured ? 0 : Number.POSITIVE_INFINITY);
  const isUnfinished = run.status !== null && run.status !== "Succeeded";
  const hasCloseSecond = PHASES.some((phase) => phase !== bottleneck && msOf(phase) >= CLOSE_SHARE * msOf(bottleneck));
  const isRough = isUnfinished || hasCloseSecond || (bottleneck !== "startup" && overlapScale < HEAVY_OVERLAP_SCALE);

  let confidence: Confidence = "high";
  if (otherCandidate || isRough) confidence = "medium";
  if (rivalByGuess || otherMs > msOf(bottleneck)) confidence = "low";
  return { bottleneck, otherCandidate, confidence };
}

interface Doubtful {
  phase: Phase;
  otherPhase: Phase | null;
  ms: number;
}

/** The phase that would come first if the doubtful time that it has a claim on were its own. */
function rivalOf(bottleneck: Phase, msOf: (phase: Phase) => number, doubtful: readonly Doubtful[]): Phase | null {
  function leadOf(rival: Phase): number {
    let leadMs = msOf(rival) - msOf(bottleneck);
    for (const { phase, otherPhase, ms } of doubtful) {
      if (otherPhase === rival) leadMs += ms;
      if (otherPhase !== null && phase === bottleneck) leadMs += ms;
    }
    return leadMs;
  }
  const claimed = PHASES.filter((phase) => phase !== bottleneck && doubtful.some((each) => each.otherPhase === phase));
  const rival = maxBy(claimed, leadOf);
  return rival && leadOf(rival) > 0 ? rival : null;
}
