import type { RunStatus } from "../../../src/model/run.js";
import type { Clock } from "../../../src/model/time.js";

/** An activity run in Azure's wire shape. Its pipeline's name and run id, and an id of its own, are filled in. */
export interface WireActivity {
  activityRunId?: string;
  activityName?: string;
  activityType?: string;
  activityRunStart?: string | null;
  activityRunEnd?: string | null;
  durationInMs?: number | null;
  status?: string;
  pipelineName?: string;
  pipelineRunId?: string;
  input?: unknown;
  output?: unknown;
  error?: unknown;
}

export interface RunOptions {
  pipeline: string;
  runId?: string;
  /** The first activity's start unless given, or else now. */
  startedAtMs?: number;
  /** Several of one name are the iterations of a ForEach, or retries. */
  activities?: readonly WireActivity[];
  /** Gets an Execute Pipeline activity that points at this run. */
  parent?: SandboxRun;
  rerunOf?: SandboxRun;
  /** The trigger's name. `Manual` unless given. */
  trigger?: string;
}

export interface RunEnding {
  /** `Failed` if an activity failed, and otherwise `Succeeded`, unless given. */
  status?: RunStatus;
  endedAtMs?: number;
  message?: string;
  /** Replaces the activities. */
  activities?: readonly WireActivity[];
}

/** A pipeline run in the sandbox. `JSON.stringify` gives it as Azure sends it. */
export class SandboxRun {
  readonly runId: string;
  readonly pipeline: string;
  readonly groupId: string;
  readonly startedAtMs: number;
  activities: WireActivity[] = [];
  status: RunStatus = "InProgress";
  endedAtMs: number | null = null;
  updatedAtMs: number;
  message = "";
  isLatest = true;
  readonly #invokedBy: object;
  readonly #activityInParent: WireActivity | undefined;

  constructor(
    options: RunOptions,
    private readonly clock: Clock,
    private readonly newId: () => string,
  ) {
    const { pipeline, parent, rerunOf, trigger, activities = [] } = options;
    this.runId = options.runId ?? newId();
    this.pipeline = pipeline;
    this.groupId = rerunOf?.groupId ?? this.runId;
    this.startedAtMs = options.startedAtMs ?? timesOf(activities, "activityRunStart")[0] ?? clock.nowMs();
    this.updatedAtMs = this.startedAtMs;
    if (rerunOf) rerunOf.isLatest = false;
    for (const activity of activities) this.addActivity(activity);
    this.#activityInParent = parent?.addActivity({
      activityName: `Run ${pipeline}`,
      activityType: "ExecutePipeline",
      activityRunStart: wireTime(this.startedAtMs),
      status: "InProgress",
      input: { pipeline: { referenceName: pipeline, type: "PipelineReference" }, waitOnCompletion: true },
      output: { pipelineName: pipeline, pipelineRunId: this.runId },
    });
    this.#invokedBy = parent
      ? {
          name: `Run ${pipeline}`,
          invokedByType: "PipelineActivity",
          pipelineName: parent.pipeline,
          pipelineRunId: parent.runId,
        }
      : { name: trigger ?? "Manual", invokedByType: trigger ? "ScheduleTrigger" : "Manual" };
  }

  /** Returns the record that is served, which may be changed afterwards. */
  addActivity(activity: WireActivity): WireActivity {
    const record = {
      activityRunStart: wireTime(this.startedAtMs),
      ...activity,
      activityRunId: activity.activityRunId ?? this.newId(),
      pipelineName: this.pipeline,
      pipelineRunId: this.runId,
    };
    this.activities.push(record);
    return record;
  }

  finish(ending: RunEnding = {}): this {
    if (ending.activities) this.activities = [];
    for (const activity of ending.activities ?? []) this.addActivity(activity);
    const failed = this.activities.find((activity) => activity.status === "Failed");
    this.status = ending.status ?? (failed ? "Failed" : "Succeeded");
    this.endedAtMs = ending.endedAtMs ?? this.clock.nowMs();
    this.updatedAtMs = this.endedAtMs;
    this.message = ending.message ?? (failed && this.status === "Failed" ? failureMessage(failed) : "");
    Object.assign(this.#activityInParent ?? {}, {
      status: this.status,
      activityRunEnd: wireTime(this.endedAtMs),
      durationInMs: this.endedAtMs - this.startedAtMs,
      error: { errorCode: "", message: this.message, failureType: "", target: `Run ${this.pipeline}`, details: [] },
    });
    return this;
  }

  fail(message: string): this {
    return this.finish({ status: "Failed", message });
  }

  toJSON() {
    return {
      runId: this.runId,
      debugRunId: null,
      runGroupId: this.groupId,
      pipelineName: this.pipeline,
      parameters: {},
      invokedBy: this.#invokedBy,
      runStart: wireTime(this.startedAtMs),
      runEnd: this.endedAtMs === null ? null : wireTime(this.endedAtMs),
      durationInMs: this.endedAtMs === null ? null : this.endedAtMs - this.startedAtMs,
      status: this.status,
      message: this.message,
      lastUpdated: wireTime(this.updatedAtMs),
      annotations: [],
      runDimension: {},
      isLatest: this.isLatest,
    };
  }
}

/** Earliest first. */
export function timesOf(activities: readonly WireActivity[], field: "activityRunStart" | "activityRunEnd"): number[] {
  return activities
    .map((activity) => Date.parse(activity[field] ?? ""))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
}

/** Azure writes seven digits of a second. */
function wireTime(atMs: number): string {
  return new Date(atMs).toISOString().replace("Z", "0000Z");
}

function failureMessage(activity: WireActivity): string {
  return `Operation on target ${activity.activityName} failed: ${Object(activity.error).message ?? ""}`;
}
