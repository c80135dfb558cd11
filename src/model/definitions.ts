import type { Flow, Location } from "./flow.js";

/** One factory, workspace or template. References resolve inside it and nowhere else. */
export interface Definitions {
  flows: Flow[];
  pipelines: Pipeline[];
  runtimes: Runtime[];
}

export interface Pipeline {
  name: string;
  location: Location | null;
  activities: Activity[];
}

export interface Activity {
  name: string;
  /** As Azure spells it: `ExecuteDataFlow`, `ExecutePipeline`, `ForEach` and so on. */
  type: string;
  /** The flow that an `ExecuteDataFlow` runs. */
  flow: string | null;
  /** The pipeline that an `ExecutePipeline` runs. */
  pipeline: string | null;
  /** The activities inside a loop or a condition, one list for each branch. */
  branches: Activity[][];
}

export interface Runtime {
  name: string;
  location: Location | null;
  coreCount: number | null;
  computeType: string | null;
  ttlMinutes: number | null;
}

export type ResourceKind = "dataflow" | "pipeline" | "integrationRuntime" | "dataset" | "linkedService";

/** A definition as Azure sends it, `{ name, etag, properties }`, not yet validated. */
export interface RawResource {
  kind: ResourceKind;
  json: unknown;
}
