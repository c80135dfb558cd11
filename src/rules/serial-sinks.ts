import { callerOfRun } from "../analysis/callers.js";
import { upstreamOf } from "../analysis/graph.js";
import { addTo } from "../analysis/memoize.js";
import { totalMsOf } from "../analysis/run/phases.js";
import { maxBy, sumBy } from "../analysis/statistics.js";
import { literalOf } from "../analysis/step-settings.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { SECOND_MS } from "../model/time.js";
import { formatDuration, listOf, quote } from "../model/wording.js";
import { whyNoMetrics } from "./engine/gaps.js";
import type { Rule } from "./engine/rule.js";
import { type Endpoint, sinksOf } from "./run-facts/endpoints.js";
import { severityOfSaving } from "./run-facts/weight.js";

const SLOW_SINK_MS = 30 * SECOND_MS;
/** Sinks whose times add up to more than the run, beyond rounding, did overlap. */
const OVERLAP_RATIO = 1.05;
const MOST_SINKS_NAMED = 4;

export const serialSinks: Rule = {
  id: "serial-sinks",
  summary: "Slow sinks off one stream that run in turn",
  phase: "write",
  url: guideUrl("pipelines", "execute-sinks-in-parallel"),
  needs: ["run", "definition"],
  checkRun(context) {
    const { run, analysis, definition } = context;
    const gap = whyNoMetrics(run);
    if (gap) return { notChecked: gap };
    const slow = sinksOf(context).filter((sink) => sink.ms >= SLOW_SINK_MS && sink.store !== "cache");
    const shared = definition && busiestBranchOf(slow, definition.flow);
    if (!shared) return [];

    const { stream, sinks } = shared;
    const isParallel = callerOfRun(definition.definitions, definition.flow, run)?.activity.execution?.runConcurrently;
    const isOneGroup = new Set(sinks.map(({ step }) => step && literalOf(step, "saveOrder", 0))).size === 1;
    const inTurnMs = sumBy(run.sinks, (sink) => sink.processingMs);
    const didOverlap = inTurnMs > OVERLAP_RATIO * (totalMsOf(analysis.phases) - analysis.startup.ms);
    if (didOverlap || (isOneGroup && (isParallel === true || isParallel === null))) return [];

    const savingMs = sumBy(sinks.slice(1), (sink) => sink.ms);
    const times = sinks.slice(0, MOST_SINKS_NAMED).map((sink) => `${quote(sink.name)} (${formatDuration(sink.ms)})`);
    if (sinks.length > times.length) times.push(`${sinks.length - times.length} more`);
    const changes = [
      ...(isParallel ? [] : ["tick Settings > Sink properties > `Run in parallel` on the Data flow activity"]),
      ...(isOneGroup ? [] : ["give these sinks the same number under the flow's Settings > `Custom sink ordering`"]),
    ];
    return [
      {
        severity: severityOfSaving(savingMs, analysis),
        title: `Write the ${sinks.length} sinks of ${quote(stream)} in parallel`,
        stream,
        evidence: `${listOf(times)} all take their rows from ${quote(stream)}, and wrote one after another.`,
        fix: `To run them together, ${listOf(changes)}. Leave it if one needs another's rows first, or if they share a database that is already busy.`,
        saving: { ms: savingMs, basis: "at best, with all of them done in the time of the slowest" },
        spans: sinks.toReversed().flatMap((sink) => sink.spans),
      },
    ];
  },
};

/** The step that feeds the most of these sinks, and of several such the nearest to them. */
function busiestBranchOf(sinks: readonly Endpoint[], flow: Flow): { stream: string; sinks: Endpoint[] } | null {
  const fed = new Map<Step, Endpoint[]>();
  for (const sink of sinks) for (const step of sink.step ? upstreamOf(flow, sink.step) : []) addTo(fed, step, sink);
  const busiest = maxBy(fed, ([, each]) => each.length);
  return busiest && busiest[1].length > 1 ? { stream: busiest[0].name, sinks: busiest[1] } : null;
}
