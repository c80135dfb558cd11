import { allCallersOf, type Caller, callersOf } from "../analysis/callers.js";
import { earlierFlowsOf } from "../analysis/flow-order.js";
import { addTo, memoize } from "../analysis/memoize.js";
import { runtimeOf, ttlMinutesOf, usesDefaultRuntime } from "../analysis/references.js";
import type { Activity, Definitions } from "../model/definitions.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { someOf, withoutRepeats } from "./wording/definition-phrases.js";

/** The guide's starting point for production. */
const SUGGESTED_TTL_MINUTES = 10;

export const sequentialFlowsWithoutTtl: Rule = {
  id: "sequential-flows-without-ttl",
  summary: "Flows that follow each other, each on a new cluster",
  phase: "startup",
  url: guideUrl("pipelines", "execute-data-flows-sequentially"),
  needs: ["definition"],
  checkFlow: ({ flow, definitions, run }) =>
    withoutRepeats(
      callersOf(definitions, flow, run).flatMap(({ activity }) => {
        const observation = observationsOf(definitions).get(activity);
        return observation ? [{ ...observation, location: activity.location }] : [];
      }),
    ),
};

/** One change mends all the flows of a pipeline and runtime, so they share one observation. */
const observationsOf = memoize((definitions: Definitions) => {
  const groups = new Map<string, Caller[]>();
  for (const caller of allCallersOf(definitions)) {
    const { pipeline, activity, loop } = caller;
    if (ttlMinutesOf(definitions, activity) !== 0) continue;
    if (!earlierFlowsOf(definitions).has(activity) && !loop?.activity.forEach?.isSequential) continue;
    addTo(groups, `${pipeline.name}/${usesDefaultRuntime(activity) ? "" : activity.execution?.runtime}`, caller);
  }
  const observations = new Map<Activity, Observation>();
  for (const callers of groups.values()) {
    const observation = callers[0] && observe(definitions, callers[0], callers);
    if (observation) for (const { activity } of callers) observations.set(activity, observation);
  }
  return observations;
});

function observe(definitions: Definitions, { pipeline, activity, loop }: Caller, callers: Caller[]): Observation {
  const runtime = usesDefaultRuntime(activity) ? null : runtimeOf(definitions, activity);
  const earlier = earlierFlowsOf(definitions).get(activity);
  const names = someOf(callers.map((caller) => caller.activity.name));
  const elsewhere = earlier && earlier.pipeline !== pipeline ? ` of ${quote(earlier.pipeline.name)}` : "";
  const alone = earlier
    ? `starts after the data flow in ${quote(earlier.activity.name)}${elsewhere} ends`
    : `runs again and again in the sequential loop ${quote(loop?.activity.name ?? "")}`;
  const order = callers.length > 1 ? "each start after another data flow ends" : alone;
  const onRuntime = runtime ? `The runtime ${quote(runtime.name)} has` : "The default runtime has";
  const change = runtime
    ? `In Manage > Integration runtimes > ${quote(runtime.name)} > Data flow runtime, set Time to live to ${SUGGESTED_TTL_MINUTES} minutes`
    : `The default runtime cannot have one. In Manage > Integration runtimes, create an Azure runtime with a Time to live of ${SUGGESTED_TTL_MINUTES} minutes`;
  return {
    severity: "medium",
    title: `Keep the cluster warm between the flows of ${quote(pipeline.name)}`,
    stream: null,
    evidence: `In ${quote(pipeline.name)}, ${names} ${order}. ${onRuntime} no time to live (TTL), so every run waits 3 to 5 minutes for a new cluster.`,
    fix: `${change} (\`"timeToLive": ${SUGGESTED_TTL_MINUTES}, "cleanup": false\`), and choose it under Settings > Run on in every activity of the chain, the first included. The idle minutes after the last flow are billed.`,
  };
}
