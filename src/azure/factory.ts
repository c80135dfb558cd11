import type { Definitions } from "../model/definitions.js";
import type { PipelineRun, Run, RunStatus } from "../model/run.js";
import type { FactorySettings } from "../model/settings.js";
import type { Period } from "../model/time.js";

export interface PipelineRunQuery {
  /** Azure selects on the last update, not the start. */
  updated: Period;
  pipelines?: readonly string[];
  statuses?: readonly RunStatus[];
}

export interface PipelineActivities {
  /** Its own data flow runs, ForEach iterations and retries included. */
  runs: Run[];
  /** The runs that its Execute Pipeline activities started. */
  childRunIds: string[];
}

/**
 * A Data Factory or a Synapse workspace. A call fails with an `UnavailableError` when it may work later, and with a
 * `UserError` that names the sign-in, permission or name to mend when it will not.
 */
export interface Factory extends FactorySettings {
  kind: "factory" | "synapse";
  /** Newest start first, a page at a time, and never cached. */
  pipelineRuns(query: PipelineRunQuery): AsyncIterable<PipelineRun[]>;
  pipelineRun(runId: string): Promise<PipelineRun | null>;
  /** Cached once the pipeline run has ended. */
  activities(pipelineRun: PipelineRun): Promise<PipelineActivities>;
  /** What is published now, cached briefly. */
  definitions(): Promise<Definitions>;
  /** Every trigger as Azure sends it, `{ name, properties }`, not yet validated. */
  rawTriggers(): Promise<unknown[]>;
  /** The run's page in Studio. */
  runUrl(pipelineRunId: string): string;
}
