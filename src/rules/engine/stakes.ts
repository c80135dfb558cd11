import { consumersOf, stepNamed } from "../../analysis/graph.js";
import {
  isStage,
  savingFromSpreadingMs,
  sinkNamed,
  spansOfStep,
  stagesWith,
  totalOf,
} from "../../analysis/run/spans.js";
import { sumBy } from "../../analysis/statistics.js";
import type { RunAnalysis, Span, StageAnalysis } from "../../model/diagnosis.js";
import { formatDuration, quote } from "../../model/wording.js";
import { timeAndShare, workerCoresLabel } from "../run-facts/phrases.js";
import { savingFromWarmStart, wasColdStart } from "../run-facts/warm-start.js";
import { severityOfSaving } from "../run-facts/weight.js";
import type { Observation, Rule, RunContext } from "./rule.js";

type Stake = Pick<Observation, "spans" | "saving">;

/** The rules about a definition whose saving a run can put a figure on. The rest are ranked by their step's time. */
const STAKES = new Map<string, (stream: string, context: RunContext) => Stake>([
  ["single-file-sink", singleFileStake],
  ["single-partition", singlePartitionStake],
  ["unpartitioned-window", singlePartitionStake],
]);

/** Ties what a rule saw in the definition to the time that it took in this run. */
export function tieToRun(rule: Rule, observation: Observation, context: RunContext): Observation {
  const { stream } = observation;
  if (rule.id === "sequential-flows-without-ttl") return tieToStartup(observation, context);
  if (stream === null || observation.spans) return observation;
  const stake = STAKES.get(rule.id)?.(stream, context) ?? { spans: spansOfStep(context.analysis, stream) };
  const measuredMs = totalOf(stake.spans ?? []);
  if (measuredMs === 0) return observation;
  const isOwnTime = sinkNamed(context.analysis, stream) !== null;
  const measured = isOwnTime ? `${quote(stream)} took` : "its part of the flow took";
  return {
    ...stake,
    ...observation,
    evidence: `${observation.evidence} In this run ${measured} ${formatDuration(measuredMs)}.`,
  };
}

function tieToStartup(observation: Observation, { analysis }: RunContext): Observation {
  if (!wasColdStart(analysis)) return observation;
  const { ms } = analysis.startup;
  return {
    ...observation,
    severity: severityOfSaving(ms, analysis),
    evidence: `${observation.evidence} This one waited ${timeAndShare(ms, analysis)}.`,
    saving: savingFromWarmStart(analysis),
  };
}

/** The guide offers no figure, so this is the most that the measurements allow. */
function singleFileStake(stream: string, context: RunContext): Stake {
  const { analysis } = context;
  const spans = spansOfStep(analysis, stream);
  const sink = sinkNamed(analysis, stream);
  // A figure that left out the stages which do not show their one partition would be far too small.
  const stages = spans.filter(isStage);
  const unseen = stages.filter(
    ({ verdict, phase, partitions }) => verdict === "not-measured" || (phase === "write" && partitions !== 1),
  );
  if (!sink?.hasStages || totalOf(unseen) > totalOf(spans) / 2) return { spans };
  const cores = analysis.workerCores;
  const stagesMs = spreadMs(stages, analysis);
  const ms = stagesMs + sink.io.ms * (1 - 1 / cores) + sink.postProcessing.ms;
  const basis = `at best, with its writing shared between ${workerCoresLabel(context)} and no merge afterwards`;
  return { spans, saving: { ms, basis } };
}

/** Partitioning applies to a step's output, so the cost may show only in the steps that it feeds. */
function singlePartitionStake(stream: string, context: RunContext): Stake {
  const { analysis, definition } = context;
  const step = definition && stepNamed(definition.flow, stream);
  const fed = step && step.kind !== "window" ? consumersOf(definition.flow, step) : [];
  const names = [stream, ...fed.map(({ name }) => name)];
  const narrow = [...new Set(names.flatMap((name) => stagesWith(analysis, name)))].filter(
    (stage) => stage.partitions === 1,
  );
  const io = sinkNamed(analysis, stream)?.io;
  const spans: Span[] = io ? [...narrow, io] : narrow;
  const ms = spreadMs(narrow, analysis);
  if (ms === 0) return { spans: spansOfStep(analysis, stream) };
  const basis = `at best, with the one partition's work shared between ${workerCoresLabel(context)}`;
  return { spans, saving: { ms, basis } };
}

function spreadMs(stages: readonly StageAnalysis[], { workerCores }: RunAnalysis): number {
  return sumBy(stages, (stage) => savingFromSpreadingMs(stage, workerCores));
}
