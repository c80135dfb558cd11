import type { RunAnalysis, StageAnalysis } from "../../model/diagnosis.js";
import { formatDuration, formatPercent, plural, quote } from "../../model/wording.js";
import type { RunContext } from "../engine/rule.js";
import { someOf } from "../wording/definition-phrases.js";
import type { Endpoint } from "./endpoints.js";
import { type StageGroup, shareOfRun } from "./weight.js";

/** "4 min (62% of the run)". */
export function timeAndShare(ms: number, analysis: RunAnalysis): string {
  return `${formatDuration(ms)} (${formatPercent(shareOfRun(ms, analysis))} of the run)`;
}

/** "Reading 2,000 rows from `orders` took 4 min (62% of the run)." */
export function readingTook(source: Endpoint, analysis: RunAnalysis): string {
  const rows = source.rows === null ? "" : `${plural(source.rows, "row")} from `;
  return `Reading ${rows}${quote(source.name)} took ${timeAndShare(source.ms, analysis)}.`;
}

export function writingTook(sink: Endpoint, analysis: RunAnalysis): string {
  const rows = sink.rows === null ? "" : `${plural(sink.rows, "row")} `;
  return `Writing ${rows}to ${quote(sink.name)} took ${timeAndShare(sink.ms, analysis)}.`;
}

/** "stage 3 (`join1` and `derive1`)". */
export function stageLabel({ stage, streams, sink }: StageAnalysis): string {
  const name = stage === null ? "a stage" : `stage ${stage}`;
  if (streams.length === 0) return `${name} of ${quote(sink)}`;
  return `${name} (${someOf(streams)})`;
}

export function andMoreStages({ stages }: StageGroup): string {
  return stages.length > 1 ? ` The same goes for ${plural(stages.length - 1, "other stage")}.` : "";
}

export function workerCoresLabel({ run, analysis }: RunContext): string {
  const cores = plural(analysis.workerCores, "worker core");
  return run.cluster.coreCount ? cores : `an assumed ${cores}`;
}

/** The default runtime is sized on the activity, and a named one on the runtime. */
export function whereToSetCores({ run: { cluster } }: RunContext): string {
  const onActivity = "the Data flow activity's Settings > Compute size";
  if (cluster.runtime === null) return `${onActivity} (or its integration runtime, if it has its own)`;
  return isDefaultRuntime(cluster.runtime)
    ? onActivity
    : `Manage > Integration runtimes > ${quote(cluster.runtime)} > Data flow runtime`;
}

export function isDefaultRuntime(name: string): boolean {
  return /^(AutoResolve|Default)IntegrationRuntime$/i.test(name);
}
