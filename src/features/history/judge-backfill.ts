import { setImmediate as nextTurn } from "node:timers/promises";
import { historyFrom } from "../../analysis/history/history-from.js";
import type { Finding } from "../../model/finding.js";
import { checkSafely, isDisabled, toFinding } from "../../rules/engine/apply-rule.js";
import { rulesOverruledBy } from "../../rules/engine/conflicts.js";
import type { Outcome, Rule } from "../../rules/engine/rule.js";
import { checkRegression, runtimeRegression } from "../../rules/runtime-regression.js";
import { checkTtl, ttlMismatch } from "../../rules/ttl-mismatch.js";
import { runsInPeriod } from "../../store/history/read-runs.js";
import type { StoredRun } from "../../store/history/run-rows.js";
import type { Collector } from "./collector.js";
import { horizonOf } from "./list-pipeline-runs.js";

/** Applies the rules that need history to the backfilled runs, which were saved before their history was. */
export async function judgeBackfill(collector: Collector, signal: AbortSignal): Promise<void> {
  const { store, settings, clock } = collector.services;
  const period = { fromMs: horizonOf(collector), untilMs: clock.nowMs() };
  const pages: StoredRun[][] = [];
  for await (const page of runsInPeriod(store.db, {
    period,
    factoryIds: [collector.factory.id],
    withFindings: false,
  })) {
    pages.push(page);
  }
  const runs = pages.flat();
  const historyOf = historyFrom(runs);
  const definitions = runs.length > 0 ? await collector.definitions.current() : null;

  function findingsOf(rule: Rule, run: StoredRun, check: () => Outcome): Finding[] {
    const outcome = isDisabled(rule.id, run.flow, settings.rules) ? [] : checkSafely(check);
    return Array.isArray(outcome) ? outcome.map((observation) => toFinding(rule, observation, run.flow)) : [];
  }

  for (const run of runs) {
    await nextTurn(null, { signal });
    const history = historyOf(run);
    const added = [
      ...findingsOf(ttlMismatch, run, () => checkTtl(run, history, definitions, settings.prices)),
      ...findingsOf(runtimeRegression, run, () => checkRegression(run, history)),
    ];
    if (added.length > 0) await collector.ledger.reviseFindings(run, (stored) => merge(stored, added));
  }
}

function merge(stored: Finding[], added: Finding[]): Finding[] {
  const replaced = added.flatMap(({ rule }) => [rule, ...rulesOverruledBy(rule)]);
  const merged = stored.filter((finding) => !replaced.includes(finding.rule));
  for (const finding of added) {
    const savingMs = finding.estimatedSavingMs ?? 0;
    const place = merged.findIndex((other) => (other.estimatedSavingMs ?? 0) < savingMs);
    merged.splice(place === -1 ? merged.length : place, 0, finding);
  }
  return merged;
}
