import { broadcastSuspects } from "../analysis/broadcasts.js";
import { nextCoreCount } from "../analysis/cluster-sizes.js";
import { isMemoryOptimized } from "../analysis/cost.js";
import { stepNamed } from "../analysis/graph.js";
import { broadcastOf, isFixedBroadcast, isNonEquiJoin } from "../analysis/joins.js";
import { isHeavyKind } from "../analysis/run/run-steps.js";
import { isSinglePartition } from "../analysis/shuffles.js";
import { largest, maxBy, sum, sumBy } from "../analysis/statistics.js";
import { isTiny } from "../analysis/stream-size.js";
import type { Failure } from "../model/failure.js";
import { guideUrl } from "../model/guide.js";
import { formatCount, formatPercent, quote } from "../model/wording.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { stageLabel, whereToSetCores } from "./run-facts/phrases.js";
import { someOf } from "./wording/definition-phrases.js";

/** The runtime page: 200 shuffle partitions by default, at most 2,000, each of 1 to 1.5 GB. */
const DEFAULT_SHUFFLE_PARTITIONS = 200;
const MOST_SHUFFLE_PARTITIONS = 2000;
const SHUFFLE_PARTITION_BYTES = 1.25e9;

type Cause = Pick<Observation, "title" | "stream" | "fix"> & { clue?: string };

export const memoryPressure: Rule = {
  id: "memory-pressure",
  summary: "A run that ran out of memory or lost a worker",
  phase: null,
  url: guideUrl("troubleshooting", "error-code-df-executor-outofmemoryerror"),
  needs: ["run"],
  checkRun(context) {
    const { failure, cluster } = context.run;
    if (failure?.category !== "memory") return [];
    const broadcast = fromBroadcast(failure, context);
    const named = failure.kind === "broadcast-out-of-memory" ? broadcast : null;
    const { clue, ...advice } =
      named ?? fromPartitions(context) ?? broadcast ?? fromShuffle(context) ?? fromSize(failure, context);
    const what = failure.kind === "lost-executor" ? "lost a worker" : "ran out of memory";
    const at = failure.stream === null ? "" : ` at ${quote(failure.stream)}`;
    const on = cluster.coreCount ? ` on ${cluster.coreCount} cores` : "";
    const evidence = `The run ${what}${at}${on}.${clue ? ` ${clue}` : ""}`;
    return [{ ...advice, severity: "high", evidence, url: failure.url }];
  },
};

function fromBroadcast(failure: Failure, { run, definition }: RunContext): Cause | null {
  const flow = definition?.flow ?? null;
  const suspects = broadcastSuspects(run, flow);
  const isCertain = failure.kind === "broadcast-out-of-memory";
  const fixed = suspects
    .flatMap((name) => (flow && stepNamed(flow, name)) ?? [])
    .find((step) => isFixedBroadcast(broadcastOf(step)));
  if (!fixed && !isCertain) return null;

  const name = fixed?.name ?? (suspects.length === 1 ? suspects[0] : null) ?? null;
  const all = suspects.length > 0 ? someOf(suspects) : "each join, lookup and exists";
  const where = name === null ? all : quote(name);
  const clue = fixed ? `${where} copies a whole stream to every node.` : "A broadcast stream did not fit on one node.";
  if (fixed && isNonEquiJoin(fixed)) {
    return {
      title: `Shrink the broadcast side of ${where}`,
      stream: name,
      clue,
      fix: `Its condition is not an equality, so it has to broadcast one side. Under Optimize on ${where}, fix only the smaller side, and filter rows and drop columns from that side first.`,
    };
  }
  return {
    title: `Turn broadcast off on ${where}`,
    stream: name,
    clue,
    fix: `On ${where}, set Optimize > \`Broadcast\` to \`Off\`. Both sides are then shuffled, which is slower but needs far less memory. A join on anything but equality has to keep its broadcast: shrink that side instead.`,
  };
}

function fromPartitions({ analysis, definition }: RunContext): Cause | null {
  const single = definition?.flow.steps.find((step) => isSinglePartition(step) && !isTiny(definition.flow, step));
  const narrow = analysis.stages.filter((stage) => stage.verdict === "skewed" || stage.verdict === "too-few");
  const stage = maxBy(narrow, (each) => largest(each.partitionRows));
  if (single && (!stage || stage.partitions === 1)) {
    return {
      title: `Stop putting every row of ${quote(single.name)} in one partition`,
      stream: single.name,
      clue: `${quote(single.name)} is set to a single partition, which has to fit on one node.`,
      fix: `On ${quote(single.name)}, set Optimize to \`Use current partitioning\`; on a sink, also set Settings > \`File name option\` to \`Default\`. A sink then writes several files. A larger cluster would not help one partition.`,
    };
  }
  if (!stage) return null;
  const stream = stage.rowsStream ?? stage.streams[0] ?? stage.sink;
  const share = largest(stage.partitionRows) / sum(stage.partitionRows);
  const held =
    share > 0 ? `one partition held ${formatPercent(share)} of the rows` : "a few partitions did all the work";
  return {
    title: `Spread the rows of ${quote(stream)} evenly`,
    stream,
    clue: `In ${stageLabel(stage)}, ${held}.`,
    fix: `On ${quote(stream)}, choose Optimize > \`Set partitioning\` > \`Round robin\` with ${Math.max(DEFAULT_SHUFFLE_PARTITIONS, stage.partitions ?? 0)} partitions, and filter out null or default keys before any join. One partition has to fit on one node, so a larger cluster would not help.`,
  };
}

function fromShuffle(context: RunContext): Cause | null {
  const { run } = context;
  const bytes = largest(run.sinks.map((sink) => sumBy(sink.stages, (stage) => stage.bytesRead)));
  const wanted = Math.ceil(bytes / SHUFFLE_PARTITION_BYTES / 50) * 50;
  const shuffle = run.graph.find(({ kind }) => isHeavyKind(kind));
  if (!shuffle || wanted <= 1.25 * DEFAULT_SHUFFLE_PARTITIONS) return null;
  const count = formatCount(Math.min(wanted, MOST_SHUFFLE_PARTITIONS));
  return {
    title: `Raise the shuffle partitions to ${count}`,
    stream: shuffle.name,
    clue: `It read ${formatCount(bytes / 1e9)} GB, and the default of ${DEFAULT_SHUFFLE_PARTITIONS} shuffle partitions suits about 300 GB.`,
    fix: `On an integration runtime of your own, add \`Shuffle partitions\` = ${count} under Data flow runtime > Compute custom properties, and run the flow on it. It applies to every flow on that runtime, and does not help skewed data.`,
  };
}

function fromSize({ stream }: Failure, context: RunContext): Cause {
  const { coreCount, computeType } = context.run.cluster;
  const next = coreCount ? nextCoreCount(coreCount) : null;
  const hasMoreMemory = isMemoryOptimized(computeType);
  if (coreCount && next === null) {
    const orType = hasMoreMemory ? "" : ", or choose Memory Optimized where your factory offers it";
    const fix = `No larger cluster exists. Split the load by date or key into several runs${orType}.`;
    return { title: "Process less data in each run", stream, fix };
  }
  const size = next === null ? "the next size up" : `${next} cores`;
  const orType = hasMoreMemory ? "" : " If it still fails, try Memory Optimized where your factory offers it.";
  return {
    title: `Give the flow more memory: run it on ${size}`,
    stream,
    fix: `Choose ${size} in ${whereToSetCores(context)}, which costs more for each minute.${orType} Check what the failed run wrote before you run it again.`,
  };
}
