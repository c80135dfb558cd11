import { isSingleFileSink, isSinglePartition, isSorted } from "../analysis/shuffles.js";
import { literalOf } from "../analysis/step-settings.js";
import { isGrouped, isTiny } from "../analysis/stream-size.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { FlowContext, Observation, Rule } from "./engine/rule.js";
import { keepCurrentPartitioning, MAY_BE_FEW_ROWS } from "./wording/definition-phrases.js";

export const singlePartition: Rule = {
  id: "single-partition",
  summary: "A step that forces all rows into one partition",
  phase: "transform",
  url: guideUrl("overview", "optimize-tab"),
  needs: ["definition"],
  checkFlow: (context) =>
    context.flow.steps
      .filter((step) => isSinglePartition(step) && !isSingleFileSink(step))
      .map((step) => observe(context, step)),
};

function observe({ flow, run }: FlowContext, step: Step): Observation {
  const name = quote(step.name);
  const isSink = step.kind === "sink";
  const isHarmless = isTiny(flow, step);
  // A run shows what it costs, so there is no need to guess.
  const mayBeFew = !run && !isHarmless && isGrouped(flow, step);
  const cost = isSink
    ? "so one core does all the writing"
    : "so one core does the work of the steps after it, up to the next shuffle";
  return {
    severity: isHarmless ? "info" : mayBeFew ? "low" : isSink ? "medium" : "high",
    title: `Stop forcing ${name} into a single partition`,
    stream: step.name,
    phase: isSink ? "write" : "transform",
    evidence: isHarmless
      ? `${name} is set to \`Single partition\`. Its stream holds few rows, so that costs little today.`
      : `${name} is set to \`Single partition\`, ${cost}, however large the cluster is.`,
    fix: keepCurrentPartitioning(step) + riskOf(flow, step) + (mayBeFew ? ` ${MAY_BE_FEW_ROWS}` : ""),
  };
}

/** The reasons for which people choose one partition on purpose. */
function riskOf(flow: Flow, step: Step): string {
  if (isSorted(flow, step))
    return " If one sorted file is the aim, keep `Single partition` on the sink alone, and check the order.";
  if (step.kind !== "sink") return "";
  if (step.connection?.store === "file") return " The sink then writes one file for each partition.";
  const changesRows = ["updateable", "upsertable", "deletable"].some((key) => literalOf(step, key) === true);
  return changesRows ? " If it was set to stop deadlocks between writers, try `Hash` on the key columns instead." : "";
}
