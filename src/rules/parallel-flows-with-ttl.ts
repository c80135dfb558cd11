import { type Caller, callersOf } from "../analysis/callers.js";
import { sideBySideFlowsOf } from "../analysis/flow-order.js";
import { memoize } from "../analysis/memoize.js";
import { runtimeOf } from "../analysis/references.js";
import type { Activity, Definitions } from "../model/definitions.js";
import { guideUrl } from "../model/guide.js";
import { plural, quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { someOf, withoutRepeats } from "./wording/definition-phrases.js";

export const parallelFlowsWithTtl: Rule = {
  id: "parallel-flows-with-ttl",
  summary: "Flows side by side on a runtime with a time to live",
  phase: "startup",
  url: guideUrl("pipelines", "executing-data-flows-in-parallel"),
  needs: ["definition"],
  checkFlow: ({ flow, definitions, run }) =>
    withoutRepeats(callersOf(definitions, flow, run).flatMap((caller) => observe(definitions, caller))),
};

const namesOf = memoize((activities: Activity[]) => someOf(activities.map(({ name }) => name)));

function observe(definitions: Definitions, { pipeline, activity, loop }: Caller): Observation[] {
  const runtime = runtimeOf(definitions, activity);
  if (!runtime?.ttlMinutes) return [];
  const group = sideBySideFlowsOf(definitions).get(activity);
  const forEach = loop?.activity.forEach;
  const parallelLoop = forEach && !forEach.isSequential && forEach.batchCount !== 1 ? loop : null;
  const cause = group
    ? `${namesOf(group.activities)} run data flows side by side`
    : parallelLoop && `The ForEach ${quote(parallelLoop.activity.name)} runs its items side by side`;
  if (!cause) return [];

  const name = quote(runtime.name);
  const size = runtime.coreCount ? ` of ${runtime.coreCount} cores` : "";
  const chain = group ? "chain the activities" : "tick `Sequential` on the ForEach";
  return [
    {
      severity: group ? "medium" : "low",
      title: `Stop paying for idle clusters on ${name}`,
      stream: null,
      location: activity.location,
      evidence: `${cause} on ${name}, in ${quote(pipeline.name)}. A cluster runs one flow at a time, so each gets its own${size}, which stays up and billed for a time to live of ${plural(runtime.ttlMinutes, "minute")} after its last flow.`,
      fix: `Under Settings > Run on, choose a runtime with no time to live for these flows, or ${chain} so that they share one warm cluster. If no other pipeline relies on it, set the Time to live of ${name} to 0 instead.`,
    },
  ];
}
