import { hasEnded, type Run } from "../../model/run.js";

export interface RecordedRun {
  run: Run;
  /** When the log wrote this record. */
  recordedAtMs: number | null;
}

/** Logs hold a record for each change of status. Keeps the latest of each run, in the order first seen. */
export function latestRuns(records: readonly RecordedRun[]): Run[] {
  const latest = new Map<string | RecordedRun, RecordedRun>();
  const knownPipelineRuns = new Set(records.flatMap(({ run }) => (run.activityRunId ? run.pipelineRunId : [])));
  for (const record of records) {
    const { run } = record;
    const isPipelineError = !run.activityRunId && run.pipelineRunId && run.failure && run.startedAtMs === null;
    if (isPipelineError && run.output === "missing" && knownPipelineRuns.has(run.pipelineRunId)) continue;
    const key = keyOf(run) ?? record;
    const earlier = latest.get(key);
    latest.set(key, !earlier ? record : compare(record, earlier) >= 0 ? fill(record, earlier) : fill(earlier, record));
  }
  return [...latest.values()].map((record) => record.run);
}

/** Without its id, a run is known by its place and its start. */
function keyOf(run: Run): string | null {
  if (run.activityRunId || !run.pipelineRunId || run.startedAtMs === null) return run.activityRunId;
  return JSON.stringify([run.pipelineRunId, run.activity, run.startedAtMs]);
}

/** Status comes before time, as two records can share a time and a REST reply has none. */
function compare(a: RecordedRun, b: RecordedRun): number {
  const fuller = Number(a.run.output === "present") - Number(b.run.output === "present");
  const later = (a.recordedAtMs ?? a.run.endedAtMs ?? 0) - (b.recordedAtMs ?? b.run.endedAtMs ?? 0);
  return progressOf(a.run) - progressOf(b.run) || (a.run.status === b.run.status ? fuller || later : later || fuller);
}

function progressOf({ status }: Run): number {
  return hasEnded(status) ? 3 : ["Queued", "InProgress", "Canceling"].indexOf(status ?? "InProgress");
}

/** The last record of a failed run can lack the input that the first one had. */
function fill(kept: RecordedRun, dropped: RecordedRun): RecordedRun {
  const { run } = kept;
  const other = dropped.run;
  return {
    recordedAtMs: kept.recordedAtMs,
    run: {
      ...run,
      factoryId: run.factoryId ?? other.factoryId,
      flow: run.flow ?? other.flow,
      flowETag: run.flowETag ?? other.flowETag,
      logging: run.logging ?? other.logging,
      cluster: {
        ...run.cluster,
        coreCount: run.cluster.coreCount ?? other.cluster.coreCount,
        computeType: run.cluster.computeType ?? other.cluster.computeType,
      },
    },
  };
}
