import type { Activity, Definitions, Pipeline } from "../model/definitions.js";
import type { Flow } from "../model/flow.js";
import type { Run } from "../model/run.js";
import { addTo, memoize } from "./memoize.js";
import { flowNamed, pipelineNamed } from "./references.js";

export interface PlacedActivity {
  pipeline: Pipeline;
  activity: Activity;
}

/** An active activity, and the nearest ForEach that repeats it, in its own pipeline or in a parent. */
export interface Caller extends PlacedActivity {
  loop: PlacedActivity | null;
}

const callersByFlow = memoize((definitions: Definitions) => {
  const activities = new Map(definitions.pipelines.map((pipeline) => [pipeline, activeActivitiesOf(pipeline)]));
  const outerLoops = loopsAroundPipelines(definitions, activities);
  const byFlow = new Map<Flow, Caller[]>();
  for (const [pipeline, callers] of activities) {
    for (const caller of callers) {
      const flow = flowNamed(definitions, caller.activity.flow);
      if (flow) addTo(byFlow, flow, { ...caller, loop: caller.loop ?? outerLoops.get(pipeline) ?? null });
    }
  }
  return byFlow;
});

/** The active Execute Data Flow activities that run a flow. */
export function callersOf(definitions: Definitions, flow: Flow): readonly Caller[] {
  return callersByFlow(definitions).get(flow) ?? [];
}

/** The activity behind a run: the one of that pipeline and name, or else the only one that it can be. */
export function callerOfRun(definitions: Definitions, flow: Flow, run: Run): Caller | null {
  const pipeline = pipelineNamed(definitions, run.pipeline);
  const callers = callersOf(definitions, flow).filter(
    (caller) => run.pipeline === null || caller.pipeline === pipeline,
  );
  const named = callers.filter((caller) => caller.activity.name.toLowerCase() === run.activity?.toLowerCase());
  const candidates = named.length > 0 ? named : callers;
  return candidates.length === 1 ? (candidates[0] ?? null) : null;
}

function activeActivitiesOf(pipeline: Pipeline): Caller[] {
  const found: Caller[] = [];
  function add(activities: Activity[], loop: PlacedActivity | null): void {
    for (const activity of activities) if (!activity.isInactive) found.push({ pipeline, activity, loop });
  }
  add(pipeline.activities, null);
  for (const { activity, loop } of found) {
    for (const branch of activity.branches) add(branch, activity.forEach ? { pipeline, activity } : loop);
  }
  return found;
}

/** Visits each pipeline once, so that cycles and diamonds of child pipelines cost nothing more. */
function loopsAroundPipelines(
  definitions: Definitions,
  activities: Map<Pipeline, Caller[]>,
): Map<Pipeline, PlacedActivity> {
  const loops = new Map<Pipeline, PlacedActivity>();
  function mark(activity: Activity, loop: PlacedActivity | null): void {
    const child = pipelineNamed(definitions, activity.pipeline);
    if (child && loop && !loops.has(child)) loops.set(child, loop);
  }
  for (const callers of activities.values()) for (const { activity, loop } of callers) mark(activity, loop);
  for (const [pipeline, loop] of loops) for (const { activity } of activities.get(pipeline) ?? []) mark(activity, loop);
  return loops;
}
