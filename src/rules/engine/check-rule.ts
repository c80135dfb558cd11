import { checkSafely } from "./apply-rule.js";
import type { Observation, Outcome, Rule, RunContext } from "./rule.js";
import { tieToRun } from "./stakes.js";

const NO_DEFINITION =
  "It needs the flow's definition. Pass `--definitions` with the factory's folder, or diagnose the run live.";
const NO_HISTORY = "It needs earlier runs of the flow, which the bot collects while it runs.";
const NO_DATABASE_METRICS =
  "It needs the database's metrics. List the database under `scaling.databases`, and diagnose the run live.";

/** What one rule says of a run, and why it could not look, if it could not. */
export function checkRule(
  rule: Rule,
  context: RunContext,
  definitionGap: string | null,
): { observations: Observation[]; reason: string | null } {
  const unmet = unmetNeedOf(rule, context, definitionGap);
  if (unmet !== null) return { observations: [], reason: unmet };

  const onRun = checkSafely(() => rule.checkRun?.(context));
  const onFlow = checkSafely(() => {
    const outcome = context.definition ? rule.checkFlow?.({ ...context.definition, run: context.run }) : undefined;
    return Array.isArray(outcome) ? outcome.map((observation) => tieToRun(rule, observation, context)) : outcome;
  });

  // What the run shows about a step says more than what its definition suggests.
  const seenInRun = new Set(observationsOf(onRun).map(({ stream }) => stream));
  const fromFlow = observationsOf(onFlow).filter(({ stream }) => !seenInRun.has(stream));
  const observations = [...observationsOf(onRun), ...fromFlow];
  const reason = [onRun, onFlow].flatMap((outcome) => (Array.isArray(outcome) ? [] : [outcome.notChecked]))[0];
  return { observations, reason: observations.length > 0 ? null : (reason ?? null) };
}

function observationsOf(outcome: Outcome): Observation[] {
  return Array.isArray(outcome) ? outcome : [];
}

function unmetNeedOf({ needs }: Rule, context: RunContext, definitionGap: string | null): string | null {
  if (needs.includes("definition") && !context.definition) return definitionGap ?? NO_DEFINITION;
  if (needs.includes("history") && !context.history) return NO_HISTORY;
  return needs.includes("database-metrics") && !context.databaseLoads ? NO_DATABASE_METRICS : null;
}
