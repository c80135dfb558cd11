import type { Clues } from "../../model/alert.js";
import { identifiersIn } from "./identifiers.js";
import { fingerprints } from "./names.js";
import { periodsOf } from "./periods.js";
import { isMonitorWording, subjectOf, toneOf } from "./tone.js";

const PIPELINE_FIELD = /^[ \t]{0,8}pipeline(?:[ _]?name)? ?[:=]\s{0,8}(?!(?:failed|unknown|n\/a)$)[\p{L}\p{N}]/mu;

export interface Reading {
  clues: Clues;
  /** Why it needs no answer unless someone asks for one. */
  quietBecause: "all-clear" | "chatter" | null;
}

/** Reads an alert's plain text. What a person typed is an alert only by a run id, or by Azure Monitor's wording. */
export function readClues(text: string, origin: { postedAtMs: number; isTyped: boolean }): Reading {
  const prose = text.toLowerCase().replace(/https?:\/\/\S+/g, " ");
  const tone = toneOf(prose);
  const identifiers = identifiersIn(text);
  const clues: Clues = {
    ...identifiers,
    trouble: tone === "failed" || tone === "slow" ? tone : "unstated",
    words: fingerprints(prose),
    hasPipelineField: PIPELINE_FIELD.test(prose),
    subject: identifiers.linkedRuns.length > 0 ? "service" : subjectOf(prose),
    needsRunId: tone === "unstated" || (origin.isTyped && !isMonitorWording(prose)),
    periods: periodsOf(text, origin.postedAtMs),
  };
  if (tone === "all-clear") return { clues, quietBecause: "all-clear" };
  return { clues, quietBecause: clues.needsRunId && !hasRunId(clues) ? "chatter" : null };
}

export function hasRunId(clues: Clues): boolean {
  return clues.linkedRuns.length + clues.guids.length > 0;
}
