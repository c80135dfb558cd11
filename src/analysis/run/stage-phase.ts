import type { StageAnalysis } from "../../model/diagnosis.js";
import type { Phase } from "../../model/finding.js";
import type { SinkMetrics } from "../../model/run.js";
import type { DistinctStage } from "./distinct-stages.js";
import { isHeavyKind, type RunSteps } from "./run-steps.js";

export type StagePhase = Pick<StageAnalysis, "phase" | "otherPhase" | "phaseBasis">;

/** Which side the definition or the databases blame for a stage that runs these steps, if either. */
export type Blame = (steps: readonly string[]) => "read" | "write" | null;

export function stagePhaseReader(steps: RunSteps, blame: Blame): (stage: DistinctStage) => StagePhase {
  const feeders = new Map<SinkMetrics, { names: string[]; sourceCount: number; hasHeavyStep: boolean }>();

  function feedersOf(sink: SinkMetrics) {
    let known = feeders.get(sink);
    if (!known) {
      const names = [...new Set([sink.name, ...steps.upstreamOf(sink.name), ...sink.sources.map(({ name }) => name)])];
      const kinds = names.map(steps.kindOf);
      const sourceCount = kinds.filter((kind) => kind === "source").length;
      known = { names, sourceCount, hasHeavyStep: kinds.some(isHeavyKind) };
      feeders.set(sink, known);
    }
    return known;
  }

  function ofWholeFlow(names: readonly string[], hasHeavyStep: boolean): StagePhase {
    const blamed = blame(names);
    if (blamed) return { phase: blamed, otherPhase: blamed === "read" ? "write" : "read", phaseBasis: "evidence" };
    return hasHeavyStep ? guess("transform", "read") : guess("read", "write");
  }

  /** Spark must read before it shuffles and shuffle before it writes, so a stage's place says what it did. */
  function ofNamelessStage({ sink, position, metrics }: DistinctStage): StagePhase {
    const { names, sourceCount, hasHeavyStep } = feedersOf(sink);
    if (sink.stages.length === 1) return ofWholeFlow(names, hasHeavyStep);
    if (position === sink.stages.length - 1) {
      return hasHeavyStep ? guess("transform", "write") : guess("write", "transform");
    }
    const readsSource = position < Math.max(sourceCount, 1) || (metrics.bytesRead ?? 0) > 0;
    return readsSource ? guess("read", "transform") : guess("transform", "read");
  }

  return (stage) => {
    const names = stage.metrics.streams.map(({ name }) => name);
    if (names.length === 0) return ofNamelessStage(stage);
    const kinds = names.map(steps.kindOf);
    const hasHeavyStep = kinds.some(isHeavyKind);
    if (kinds.includes("source")) return kinds.includes("sink") ? ofWholeFlow(names, hasHeavyStep) : sure("read");
    if (!kinds.includes("sink") || hasHeavyStep) return sure("transform");
    // A step of unknown kind may be a join.
    return { ...sure("write"), otherPhase: kinds.includes(null) ? "transform" : null };
  };
}

function sure(phase: Phase): StagePhase {
  return { phase, otherPhase: null, phaseBasis: "streams" };
}

function guess(phase: Phase, otherPhase: Phase): StagePhase {
  return { phase, otherPhase, phaseBasis: "guess" };
}
