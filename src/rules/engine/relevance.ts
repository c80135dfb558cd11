import { totalMsOf } from "../../analysis/run/phases.js";
import { SECOND_MS } from "../../model/time.js";
import type { Candidate } from "./candidate.js";
import { GENERAL_RULES } from "./conflicts.js";
import type { RunContext } from "./rule.js";

/** A saving is worth reading about from this much, and this share of the run. */
const LEAST_SAVING_MS = 5 * SECOND_MS;
export const LEAST_SAVING_SHARE = 0.05;
/** Without a figure for the saving, the time concerned has to be larger. */
const LEAST_STAKE_MS = 30 * SECOND_MS;
const LEAST_STAKE_SHARE = 0.1;
/** A small gain is still worth having when it comes from most of the run, as the 5% of error row handling does. */
const MAIN_STAKE_SHARE = 0.5;
const LEAST_GAIN_SHARE = 0.04;

/** Settings that fail or crawl once the data grows, however little they cost today. */
const ALWAYS_REPORTED = new Set(["single-partition", "single-file-sink", "compute-optimized-cluster"]);

export function isAlwaysReported({ rule }: Candidate): boolean {
  return ALWAYS_REPORTED.has(rule.id);
}

/** Whether the fix would make a difference to this run. History speaks of more than this run, and is not judged. */
export function matters(candidate: Candidate, { run, analysis }: RunContext): boolean {
  const { rule, observation, phase, stakeMs } = candidate;
  // A general rule has weighed its whole phase, which may be spread over many steps.
  if (candidate.mendsFailure || GENERAL_RULES.has(rule.id) || rule.needs.includes("history")) return true;
  if (observation.saving === undefined && (phase === null || rule.needs.includes("database-metrics"))) return true;
  if (stakeMs === null) return run.failure === null || observation.severity === "high";

  const totalMs = totalMsOf(analysis.phases);
  if (observation.saving === undefined) return stakeMs >= Math.max(LEAST_STAKE_MS, LEAST_STAKE_SHARE * totalMs);
  const savingMs = Math.min(observation.saving.ms, stakeMs);
  const isFromMainStake = stakeMs >= MAIN_STAKE_SHARE * totalMs && savingMs >= LEAST_GAIN_SHARE * stakeMs;
  return savingMs >= LEAST_SAVING_MS && (savingMs >= LEAST_SAVING_SHARE * totalMs || isFromMainStake);
}
