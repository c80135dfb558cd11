import { consumersOf, inputsOf, reachableFrom, stepNamed } from "../analysis/graph.js";
import { addTo } from "../analysis/memoize.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { plural, quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { someOf } from "./wording/definition-phrases.js";

// The guide sets no cap. Of 118 public flows, 4 have more steps than this.
const MOST_STEPS = 50;
/** A few small streams in one flow share a cluster's start, which is worth having. */
const MOST_INDEPENDENT_STREAMS = 3;

export const oversizedFlow: Rule = {
  id: "oversized-flow",
  summary: "A flow with very many steps or unrelated streams",
  phase: "transform",
  url: guideUrl("pipelines", "overloading-a-single-data-flow"),
  needs: ["definition"],
  checkFlow: ({ flow }) => observe(flow),
};

function observe(flow: Flow): Observation[] {
  const sinks = flow.steps.filter((step) => step.kind === "sink" && step.connection?.store !== "cache");
  const streams = sinks.length > MOST_INDEPENDENT_STREAMS ? oneSinkOfEachStream(flow, sinks) : [];
  if (flow.steps.length <= MOST_STEPS && streams.length <= MOST_INDEPENDENT_STREAMS) return [];
  const size = `${quote(flow.name)} has ${plural(flow.steps.length, "step")}`;
  const hasStreams = streams.length > 1;
  const shape = hasStreams
    ? ` in ${streams.length} streams that share nothing, ending in ${someOf(streams.map(({ name }) => name))}`
    : ` and ${plural(sinks.length, "sink")}`;
  const split = hasStreams
    ? "Move the streams into flows of their own, grouped by business purpose."
    : "Split it by business purpose, writing shared results to Parquet for the next flow to read.";
  return [
    {
      severity: "low",
      title: `Split ${quote(flow.name)} into smaller flows`,
      stream: null,
      evidence: `${size}${shape}. They run as one job, so a failure anywhere means running all of it again.`,
      fix: `${split} Run them one after another on a runtime with a time to live, or each will wait for a cluster of its own.`,
    },
  ];
}

function oneSinkOfEachStream(flow: Flow, sinks: Step[]): Step[] {
  const cacheLinks = new Map<Step, Step[]>();
  for (const step of flow.steps) {
    for (const cache of step.cacheInputs.flatMap((name) => stepNamed(flow, name) ?? [])) {
      addTo(cacheLinks, step, cache);
      addTo(cacheLinks, cache, step);
    }
  }
  const neighboursOf = (step: Step) => [
    ...inputsOf(flow, step),
    ...consumersOf(flow, step),
    ...(cacheLinks.get(step) ?? []),
  ];
  const seen = new Set<Step>();
  return sinks.filter((sink) => {
    if (seen.has(sink) || sink.inputs.length === 0) return false;
    for (const step of reachableFrom(sink, neighboursOf)) seen.add(step);
    return true;
  });
}
