import type { Failure } from "./failure.js";
import type { Finding, NotChecked, Phase } from "./finding.js";
import type { Baseline } from "./history.js";
import type { Run } from "./run.js";

export type Confidence = "high" | "medium" | "low";

/** Never negative, and adding up to the run's duration where that is known. Null is "not measured". */
export interface PhaseTimes {
  startupMs: number | null;
  readMs: number | null;
  transformMs: number | null;
  writeMs: number | null;
  otherMs: number | null;
}

export type PartitionVerdict = "balanced" | "skewed" | "straggler" | "too-few" | "not-measured";

export interface StageAnalysis {
  sink: string;
  stage: number | null;
  phase: Phase;
  /** The other phase that this stage's time may belong to, when its figures cannot tell. */
  otherPhase: Phase | null;
  streams: string[];
  elapsedMs: number | null;
  partitions: number | null;
  skewness: number | null;
  kurtosis: number | null;
  verdict: PartitionVerdict;
  partitionTimesMs: readonly number[];
  partitionRows: readonly number[];
}

export interface SizeEstimate {
  coreCount: number;
  estimatedMs: number;
  coreHours: number;
}

/** The facts about a run, before any advice. */
export interface RunAnalysis {
  bottleneck: Phase | "unknown";
  /** The phase that could be the bottleneck instead, when a stage spans both. */
  otherCandidate: Phase | null;
  confidence: Confidence;
  phases: PhaseTimes;
  stages: StageAnalysis[];
  /** Empty when the run gives no basis for it. */
  sizing: SizeEstimate[];
  /** The size past which more cores stop helping. */
  enoughCoreCount: number | null;
}

export interface Diagnosis extends RunAnalysis {
  run: Run;
  failure: Failure | null;
  /** Best first. */
  findings: Finding[];
  notChecked: NotChecked[];
  /** What the reader should know about the evidence: why confidence is low, what logging hid, a later edit. */
  notes: string[];
  /** Null when no history was at hand. */
  baseline: Baseline | null;
}
