import { buildActivityRun } from "../../../sandbox/example/run-output.js";
import { MINUTE_MS } from "../../../src/model/time.js";

export const factoryIdOf = (name) =>
  `/subscriptions/00000000-0000-4000-8000-000000000001/resourceGroups/rg/providers/Microsoft.DataFactory/factories/${name}`;

/** A synthetic activity run of ten minutes, unless its spec says otherwise. */
export function loadActivity(factory, startedAtMs, { writeMs = 8 * MINUTE_MS, rows = 1_000_000, ...spec } = {}) {
  const stages = [{ ms: 115_000, streams: ["orders"], rows }];
  const sinks = [{ name: "sales", writeMs, rows, sources: [{ name: "orders", rows }], stages }];
  return buildActivityRun({ flow: "df_sales", activityRunId: factory.newId(), startedAtMs, sinks, ...spec });
}

/** A finished pipeline run that holds one such load. */
export function addLoad(factory, startedAtMs, { pipeline = "pl_sales", ...spec } = {}) {
  return factory.addRun({ pipeline, activities: [loadActivity(factory, startedAtMs, spec)] });
}
