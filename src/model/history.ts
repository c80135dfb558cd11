import type { PhaseTimes } from "./diagnosis.js";
import type { FailureCategory } from "./failure.js";
import type { Finding, Phase } from "./finding.js";
import type { Cluster, RunStatus } from "./run.js";

/** The compact figures that are kept of a run: no payload, no parameters. */
export interface RunRecord {
  factoryId: string | null;
  flow: string;
  pipeline: string | null;
  pipelineRunId: string | null;
  activityRunId: string | null;
  status: RunStatus | null;
  isRerun: boolean;
  startedAtMs: number | null;
  endedAtMs: number | null;
  durationMs: number | null;
  phases: PhaseTimes;
  bottleneck: Phase | "unknown";
  rowsRead: number | null;
  rowsWritten: number | null;
  cluster: Cluster;
  billedCoreHours: number | null;
  flowETag: string | null;
  failureCategory: FailureCategory | null;
  findings: Finding[];
}

/** What the rules may know of the past. It never holds the run under test. */
export interface History {
  /** Earlier runs of the same flow, newest first. */
  flowRuns: RunRecord[];
  /** Recent runs of any flow on the same integration runtime. */
  runtimeRuns: RunRecord[];
}

/** How a run compares with the earlier successful runs of its flow. */
export interface Baseline {
  runCount: number;
  verdict: "too-few-runs" | "usual" | "slower" | "faster";
  usualDurationMs: number | null;
  usualPhases: PhaseTimes | null;
  /** The comparison as one sentence. */
  summary: string;
}

/** The price of one core for one hour, by compute type. */
export interface Prices {
  currency: string;
  general: number;
  memoryOptimized: number;
}
