import { stepNamed } from "../analysis/graph.js";
import { literalOf } from "../analysis/step-settings.js";
import { guideUrl } from "../model/guide.js";
import { SECOND_MS } from "../model/time.js";
import { formatCount, plural, quote } from "../model/wording.js";
import { whyNoStores } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { sinksOf, stepsOf } from "./run-facts/endpoints.js";
import { writingTook } from "./run-facts/phrases.js";
import { isSlow } from "./run-facts/weight.js";

const REQUEST_LIMIT_BYTES = 2_000_000;

export const cosmosSinkLimits: Rule = {
  id: "cosmos-sink-limits",
  summary: "A slow or throttled Cosmos DB sink",
  phase: "write",
  url: guideUrl("sinks", "azure-cosmos-db-sinks"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const sinks = sinksOf(context).filter(({ store }) => store === "cosmos");
    const { kind, stream = null } = run.failure ?? {};
    const isAtSource = stream !== null && stepsOf(context).kindOf(stream) === "source";
    if (!isAtSource && (kind === "cosmos-throttled" || kind === "cosmos-request-too-large")) {
      return [observeFailure(stream ?? sinks[0]?.name ?? null, kind === "cosmos-throttled", context)];
    }
    const gap = whyNoStores(run, analysis);
    if (gap) return { notChecked: gap };
    return sinks
      .filter((sink) => isSlow(sink.ms, analysis))
      .map((sink): Observation => {
        const rate =
          sink.rows === null
            ? ""
            : ` That is ${plural(Math.ceil(sink.rows / (sink.ms / SECOND_MS)), "document")} a second.`;
        return {
          severity: "high",
          title: `Give ${quote(sink.name)} more throughput while it loads`,
          stream: sink.name,
          evidence: `${writingTook(sink, analysis)}${rate}`,
          fix: throughputFix(sink.name, context),
          spans: sink.spans,
        };
      });
  },
};

function observeFailure(name: string | null, isThrottled: boolean, context: RunContext): Observation {
  const sink = name === null ? "the Cosmos DB sink" : quote(name);
  return {
    severity: "high",
    stream: name,
    ...(isThrottled
      ? {
          title: `Give ${sink} more throughput while it loads`,
          evidence: `Cosmos DB throttled ${sink} until the run failed.`,
          fix: throughputFix(name, context),
        }
      : {
          title: `Lower the batch size of ${sink}`,
          evidence: `Cosmos DB refused a request from ${sink} for being over 2 MB.`,
          fix: `Under Settings on ${sink}, ${batchAdvice(name, context)}. A single document over 2 MB fails at any batch size.`,
        }),
  };
}

function throughputFix(name: string | null, context: RunContext): string {
  const step = name !== null && context.definition ? stepNamed(context.definition.flow, name) : null;
  const throughput = step && literalOf(step, "throughput");
  const from = typeof throughput === "number" ? ` from ${formatCount(throughput)} RU/s` : "";
  return `Under Settings on the sink, raise \`Throughput\`${from}, which lasts for the run and is billed. Check that \`Write throughput budget\` is not far below what the container has, and ${batchAdvice(name, context)}.`;
}

function batchAdvice(name: string | null, { run }: RunContext): string {
  const stage = run.sinks.find((sink) => sink.name === name)?.stages.at(-1);
  const rowBytes = stage?.bytesWritten && stage.rowsWritten ? stage.bytesWritten / stage.rowsWritten : null;
  if (rowBytes === null) return "keep `Batch size` times the size of a document under 2 MB";
  const most = Math.max(1, Math.floor(REQUEST_LIMIT_BYTES / rowBytes));
  return `keep \`Batch size\` under ${formatCount(most)}, which is 2 MB at ${plural(rowBytes, "byte")} a document`;
}
