import { phaseMsOf } from "../../analysis/run/phases.js";
import type { RunAnalysis, Span } from "../../model/diagnosis.js";
import { PHASES, SEVERITIES, type Severity } from "../../model/finding.js";
import { SECOND_MS } from "../../model/time.js";
import type { Candidate } from "./candidate.js";

/** For ranking only: the share of its time that a fix with no estimate is taken to be worth. */
const WORTH_BY_SEVERITY: Record<Severity, number> = { high: 0.4, medium: 0.25, low: 0.1, info: 0 };

/** Best first, with each piece of measured time saved at most once: a later fix gets what the earlier ones leave. */
export function rank(candidates: readonly Candidate[], analysis: RunAnalysis): Candidate[] {
  const draw = ledgerOf(analysis);
  return candidates
    .toSorted(byWorth)
    .map((candidate) => {
      const { saving } = candidate.observation;
      if (!saving) return candidate;
      const ms = draw(candidate, saving.ms);
      const basis = ms < saving.ms * 0.99 ? `${saving.basis}; capped so that no time counts twice` : saving.basis;
      const observation = { ...candidate.observation, saving: ms >= SECOND_MS ? { ms, basis } : undefined };
      return { ...candidate, observation, stakeMs: ms >= SECOND_MS ? candidate.stakeMs : 0 };
    })
    .sort(byWorth);
}

function byWorth(a: Candidate, b: Candidate): number {
  return (
    Number(b.mendsFailure) - Number(a.mendsFailure) ||
    (a.mendsFailure ? Number(isOnRun(b)) - Number(isOnRun(a)) : 0) ||
    worthMsOf(b) - worthMsOf(a) ||
    SEVERITIES.indexOf(a.observation.severity) - SEVERITIES.indexOf(b.observation.severity) ||
    // Of two equals, a setting seen in the definition is surer than a cause inferred from the timings.
    Number(isOnRun(a)) - Number(isOnRun(b))
  );
}

function isOnRun({ rule }: Candidate): boolean {
  return rule.checkRun !== undefined;
}

function worthMsOf({ observation, stakeMs, phase }: Candidate): number {
  return observation.saving?.ms ?? (phase === null ? 0 : (stakeMs ?? 0) * WORTH_BY_SEVERITY[observation.severity]);
}

/** Hands out time until a span, or a phase, has none left. A finding that has a phase draws on that phase alone. */
function ledgerOf({ phases }: RunAnalysis): (candidate: Candidate, wantedMs: number) => number {
  const phaseLeftMs = new Map(PHASES.map((phase) => [phase, phaseMsOf(phases, phase) ?? 0]));
  const spanLeftMs = new Map<Span, number>();

  return ({ spans, phase }, wantedMs) => {
    const wholePhases = PHASES.map((each) => ({ phase: each, ms: Number.POSITIVE_INFINITY }));
    let drawnMs = 0;
    for (const span of spans.length > 0 ? spans : wholePhases) {
      if (phase !== null && span.phase !== phase) continue;
      const inSpanMs = spanLeftMs.get(span) ?? span.ms;
      const inPhaseMs = phaseLeftMs.get(span.phase) ?? 0;
      const ms = Math.min(wantedMs - drawnMs, inSpanMs, inPhaseMs);
      if (!(ms > 0)) continue;
      spanLeftMs.set(span, inSpanMs - ms);
      phaseLeftMs.set(span.phase, inPhaseMs - ms);
      drawnMs += ms;
    }
    return drawnMs;
  };
}
