import { phaseMsOf } from "../../analysis/run/phases.js";
import { spansOfStep, totalOf } from "../../analysis/run/spans.js";
import { maxBy } from "../../analysis/statistics.js";
import type { RunAnalysis, Span } from "../../model/diagnosis.js";
import type { Failure } from "../../model/failure.js";
import type { Phase } from "../../model/finding.js";
import type { Observation, Rule, RunContext } from "./rule.js";

/** An observation on its way to being a finding. */
export interface Candidate {
  rule: Rule;
  observation: Observation;
  /** Where its time lies in this run, which need not be its rule's usual phase. */
  phase: Phase | null;
  spans: readonly Span[];
  /** The measured time that it concerns. Null when the run does not say. */
  stakeMs: number | null;
  mendsFailure: boolean;
}

const FEWER_CONNECTIONS = ["database-saturation", "overpartitioned-sql-sink", "overpartitioned-sql-source"];

/** The rules whose fix mends a failure, by its kind or else by its category. */
const RULES_BY_FAILURE = new Map<string, readonly string[]>([
  ["memory", ["memory-pressure", "risky-broadcast"]],
  ["broadcast-timeout", ["risky-broadcast"]],
  ["cartesian-join", ["cross-join"]],
  ["concurrency-limit", ["flow-in-foreach"]],
  ["database-worker-limit", FEWER_CONNECTIONS],
  ["database-busy", FEWER_CONNECTIONS],
  ["cosmos-throttled", ["cosmos-sink-limits"]],
  ["cosmos-request-too-large", ["cosmos-sink-limits"]],
  ["output-too-large", ["verbose-logging"]],
]);

function mends(rule: Rule, failure: Failure | null): boolean {
  const ids = failure && (RULES_BY_FAILURE.get(failure.kind) ?? RULES_BY_FAILURE.get(failure.category));
  return ids?.includes(rule.id) ?? false;
}

export function toCandidate(rule: Rule, observation: Observation, { run, analysis }: RunContext): Candidate {
  const usualPhase = observation.phase ?? rule.phase;
  const spans = observation.spans ?? defaultSpansOf(observation.stream, usualPhase, analysis);
  const phase = usualPhase && heaviestPhaseOf(spans, usualPhase);
  // Stages are known to list their sources and sinks, so one that none lists did no work. A transformation may have.
  const isEndpoint = observation.stream !== null && (usualPhase === "read" || usualPhase === "write");
  const isIdle = isEndpoint && namesEveryStep(analysis) && run.failure === null;
  const unplacedMs = isIdle ? 0 : phase && wholePhaseMsOf(analysis, phase);
  return {
    rule,
    observation,
    phase,
    spans,
    stakeMs: spans.length > 0 ? totalOf(spans) : unplacedMs,
    mendsFailure: mends(rule, run.failure),
  };
}

function defaultSpansOf(stream: string | null, phase: Phase | null, analysis: RunAnalysis): Span[] {
  if (phase === "startup") return analysis.phases.startupMs === null ? [] : [analysis.startup];
  return stream === null ? [] : spansOfStep(analysis, stream);
}

function heaviestPhaseOf(spans: readonly Span[], usual: Phase): Phase {
  const phases = new Set([usual, ...spans.map((span) => span.phase)]);
  return maxBy(phases, (phase) => totalOf(spans.filter((span) => span.phase === phase))) ?? usual;
}

function namesEveryStep({ stages }: RunAnalysis): boolean {
  return stages.length > 0 && stages.every((stage) => stage.streams.length > 0);
}

/** With no step to go by, any time that may belong to the phase is at stake. */
function wholePhaseMsOf({ phases, stages }: RunAnalysis, phase: Phase): number | null {
  const ms = phaseMsOf(phases, phase);
  return ms === null ? null : ms + totalOf(stages.filter((stage) => stage.otherPhase === phase));
}
