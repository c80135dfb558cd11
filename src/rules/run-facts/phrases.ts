import { DEFAULT_RUNTIME } from "../../analysis/references.js";
import { sinkNamed, totalOf } from "../../analysis/run/spans.js";
import { sumBy } from "../../analysis/statistics.js";
import type { RunAnalysis, StageAnalysis } from "../../model/diagnosis.js";
import { formatDuration, formatPercent, plural, quote } from "../../model/wording.js";
import type { RunContext } from "../engine/rule.js";
import { someOf } from "../wording/definition-phrases.js";
import type { Endpoint } from "./endpoints.js";
import { type StageGroup, shareOfRun } from "./weight.js";

const SLIGHT_OVERLAP_SCALE = 0.9;

/** "4 min (62% of the run)". */
export function timeAndShare(ms: number, analysis: RunAnalysis): string {
  return `${formatDuration(ms)} (${formatPercent(shareOfRun(ms, analysis))} of the run)`;
}

/** "Reading 2,000 rows from `orders` took 4 min (62% of the run)." */
export function readingTook(source: Endpoint, analysis: RunAnalysis): string {
  const rows = source.rows === null ? "" : `${plural(source.rows, "row")} from `;
  return `Reading ${rows}${quote(source.name)} took ${ownTimeAndShare(source.ms, analysis)}.`;
}

export function writingTook(sink: Endpoint, analysis: RunAnalysis): string {
  const rows = sink.rows === null ? "" : `${plural(sink.rows, "row")} `;
  const isWhole = sinkNamed(analysis, sink.name)?.hasStages === false;
  const doubt = isWhole ? " It reports no stages, so that includes reading and transforming its rows." : "";
  return `Writing ${rows}to ${quote(sink.name)} took ${ownTimeAndShare(sink.ms, analysis)}.${doubt}`;
}

/** Work that ran side by side took longer than the part of the run that it counts for. */
function ownTimeAndShare(ms: number, analysis: RunAnalysis): string {
  if (analysis.overlapScale > SLIGHT_OVERLAP_SCALE) return timeAndShare(ms, analysis);
  return `${formatDuration(ms / analysis.overlapScale)} beside other work, and counts for ${timeAndShare(ms, analysis)}`;
}

/** When the slowest of many sources or sinks is only a small part of their phase. */
export function andTheOthers([slowest, ...others]: readonly Endpoint[], analysis: RunAnalysis): string {
  const othersMs = sumBy(others, ({ ms }) => ms);
  if (!slowest || othersMs <= slowest.ms) return "";
  const allMs = totalOf([...new Set([slowest, ...others].flatMap(({ spans }) => spans))]);
  return ` It is the slowest of ${others.length + 1}, which together took ${timeAndShare(allMs, analysis)}.`;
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

export function workerCoresLabel({ run, analysis }: RunContext, count = analysis.workerCores): string {
  const cores = plural(count, "worker core");
  return run.cluster.coreCount && count === analysis.workerCores ? cores : `an assumed ${cores}`;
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
  return [DEFAULT_RUNTIME.toLowerCase(), "defaultintegrationruntime"].includes(name.toLowerCase());
}
