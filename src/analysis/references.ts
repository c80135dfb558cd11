import type { Activity, Definitions, Pipeline, Runtime } from "../model/definitions.js";
import type { Flow } from "../model/flow.js";
import { memoize } from "./memoize.js";

export const DEFAULT_RUNTIME = "AutoResolveIntegrationRuntime";

const indexOf = memoize((definitions: Definitions) => ({
  flows: byName(definitions.flows),
  pipelines: byName(definitions.pipelines),
  runtimes: byName(definitions.runtimes),
}));

/** Azure's names match in any letter case. A file's name stands in where no resource has the name itself. */
function byName<Named extends { name: string; fileName?: string | null }>(all: Named[]): Map<string, Named> {
  const named = new Map<string, Named>();
  for (const one of all) if (one.fileName) named.set(one.fileName.toLowerCase(), one);
  for (const one of all) {
    const key = one.name.toLowerCase();
    // A copied file often keeps the name of its original.
    if (named.get(key)?.name.toLowerCase() !== key) named.set(key, one);
  }
  return named;
}

export function flowNamed(definitions: Definitions, name: string | null): Flow | null {
  return name === null ? null : (indexOf(definitions).flows.get(name.toLowerCase()) ?? null);
}

export function pipelineNamed(definitions: Definitions, name: string | null): Pipeline | null {
  return name === null ? null : (indexOf(definitions).pipelines.get(name.toLowerCase()) ?? null);
}

export function runtimeNamed(definitions: Definitions, name: string | null): Runtime | null {
  return name === null ? null : (indexOf(definitions).runtimes.get(name.toLowerCase()) ?? null);
}

/** The runtime that an Execute Data Flow activity uses, if the definitions hold it. */
export function runtimeOf(definitions: Definitions, activity: Activity): Runtime | null {
  return runtimeNamed(definitions, activity.execution?.runtime ?? DEFAULT_RUNTIME);
}

export function usesDefaultRuntime(activity: Activity): boolean {
  return (activity.execution?.runtime ?? DEFAULT_RUNTIME).toLowerCase() === DEFAULT_RUNTIME.toLowerCase();
}

/** The time to live of the runtime that an activity uses: 0 for none, and null when the definitions do not say. */
export function ttlMinutesOf(definitions: Definitions, activity: Activity): number | null {
  const runtime = runtimeOf(definitions, activity);
  if (runtime) return runtime.ttlMinutes;
  return usesDefaultRuntime(activity) ? 0 : null;
}
