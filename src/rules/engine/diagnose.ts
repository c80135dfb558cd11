import { DEFAULT_PRICES } from "../../analysis/cost.js";
import { compareWithUsual } from "../../analysis/history/baseline.js";
import { toRunRecord } from "../../analysis/history/run-record.js";
import { type FlowMatch, matchFlow } from "../../analysis/match-flow.js";
import { analyzeRun } from "../../analysis/run/analyze-run.js";
import type { DatabaseLoad } from "../../model/database-load.js";
import type { Definitions } from "../../model/definitions.js";
import type { Diagnosis } from "../../model/diagnosis.js";
import type { DisabledRules, Finding, NotChecked } from "../../model/finding.js";
import type { History, Prices } from "../../model/history.js";
import type { Run } from "../../model/run.js";
import { quote } from "../../model/wording.js";
import { isDisabled, NO_DISABLED_RULES, toFinding } from "./apply-rule.js";
import { type Candidate, toCandidate } from "./candidate.js";
import { RULES } from "./catalogue.js";
import { checkRule } from "./check-rule.js";
import { withoutConflicts } from "./conflicts.js";
import { notesOn } from "./notes.js";
import { rank } from "./rank.js";
import { isAlwaysReported, matters } from "./relevance.js";
import type { Rule, RunContext } from "./rule.js";

export interface DiagnoseOptions {
  /** The factories or templates in which to look for the run's flow. */
  definitions?: readonly Definitions[];
  /** Why there are no definitions, and how to get them, as a sentence or two. */
  definitionsUnavailable?: string;
  history?: History | null;
  databaseLoads?: DatabaseLoad[] | null;
  disabledRules?: DisabledRules;
  prices?: Prices;
}

export function diagnose(run: Run, options: DiagnoseOptions = {}): Diagnosis {
  return diagnoseWith(RULES, run, options);
}

export function diagnoseWith(rules: readonly Rule[], run: Run, options: DiagnoseOptions): Diagnosis {
  const { history = null, databaseLoads = null, prices = DEFAULT_PRICES, disabledRules = NO_DISABLED_RULES } = options;
  const match = options.definitions ? matchFlow(run, options.definitions) : null;
  const definition = match?.flow.parseError === null ? match : null;
  const definitionGap = definition ? null : whyNoDefinition(run, match, options);
  const analysis = analyzeRun(run, definition?.flow ?? null, databaseLoads);
  const context: RunContext = { run, analysis, prices, definition, history, databaseLoads };

  const candidates: Candidate[] = [];
  const notChecked: NotChecked[] = [];
  for (const rule of rules) {
    if (isDisabled(rule.id, match?.flow.name ?? run.flow, disabledRules)) continue;
    const { observations, reason } = checkRule(rule, context, definitionGap);
    for (const observation of observations) candidates.push(toCandidate(rule, observation, context));
    if (reason !== null) notChecked.push({ rule: rule.id, reason });
  }

  const notes = notesOn(run, analysis, definition?.flow ?? null);
  if (definitionGap) notes.push(definitionGap);
  const findings = selectFindings(candidates, context);
  const baseline = history && compareWithUsual(toRunRecord({ run, ...analysis, findings }), history.flowRuns);
  return { ...analysis, run, failure: run.failure, findings, notChecked, notes, baseline };
}

function selectFindings(candidates: readonly Candidate[], context: RunContext): Finding[] {
  const weighty = new Set(candidates.filter((candidate) => matters(candidate, context)));
  const slight = candidates.filter((candidate) => !weighty.has(candidate) && isAlwaysReported(candidate));
  const ranked = rank(withoutConflicts([...weighty]), context.analysis);
  const flow = context.definition?.flow ?? context.run.flow;
  return [...ranked, ...slight.map(playDown)].map(({ rule, observation, phase, mendsFailure }) => ({
    ...toFinding(rule, { ...observation, phase: phase ?? undefined }, flow),
    mendsFailure,
  }));
}

function playDown(candidate: Candidate): Candidate {
  const severity = candidate.observation.severity === "info" ? "info" : "low";
  return { ...candidate, observation: { ...candidate.observation, severity, saving: undefined } };
}

/** Null when none was looked for, which is no news to the reader. */
function whyNoDefinition(run: Run, match: FlowMatch | null, options: DiagnoseOptions): string | null {
  if (match) return `The script of ${quote(match.flow.name)} could not be read: ${match.flow.parseError}`;
  if (options.definitionsUnavailable) return options.definitionsUnavailable;
  if (!options.definitions) return null;
  const wanted = run.flow === null ? "single flow with this run's steps" : `flow ${quote(run.flow)}`;
  return `The definitions hold no ${wanted}, so its settings were not checked.`;
}
