import { type Caller, callersOf } from "../analysis/callers.js";
import { ttlMinutesOf } from "../analysis/references.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { FlowContext, Observation, Rule } from "./engine/rule.js";
import { withoutRepeats } from "./wording/definition-phrases.js";

/** What Azure uses when a ForEach gives no batch count. */
const DEFAULT_BATCH_COUNT = 20;

export const flowInForeach: Rule = {
  id: "flow-in-foreach",
  summary: "A flow that a ForEach runs once for each item",
  phase: "startup",
  url: guideUrl("pipelines", "executing-data-flows-in-parallel"),
  needs: ["definition"],
  checkFlow: (context) =>
    withoutRepeats(
      callersOf(context.definitions, context.flow, context.run).flatMap((caller) => observe(context, caller)),
    ),
};

function observe({ flow, definitions }: FlowContext, { pipeline, activity, loop }: Caller): Observation[] {
  if (!loop?.activity.forEach) return [];
  const { isSequential, batchCount } = loop.activity.forEach;
  const atOnce = isSequential ? 1 : (batchCount ?? DEFAULT_BATCH_COUNT);
  const ttlMinutes = ttlMinutesOf(definitions, activity);
  const [name, loopName] = [quote(flow.name), quote(loop.activity.name)];
  const through = loop.pipeline === pipeline ? "" : `, through the pipeline ${quote(pipeline.name)}`;
  const isWarm = atOnce === 1 && ttlMinutes !== 0;
  const oneAtATime = isWarm ? "Each item is a Spark job of its own." : "Each item waits minutes for a new cluster.";
  const cost = atOnce > 1 ? `Up to ${atOnce} run at once, each on a cluster of its own.` : oneAtATime;
  const otherwise = isWarm
    ? "keep the loop"
    : atOnce === 1
      ? "keep the loop, on a runtime with a time to live"
      : "keep the loop, and lower its Batch count or tick `Sequential` so that fewer clusters start";
  return [
    {
      severity: isWarm ? "low" : "medium",
      title: `Run ${name} once, not for each item of ${loopName}`,
      stream: null,
      location: activity.location,
      evidence: `The ForEach ${loopName} in ${quote(loop.pipeline.name)} runs ${name} for each item${through}. ${cost}`,
      fix:
        "If the items are files or folders of one shape, drop the loop and read them all in one run: on the source, set Source options > " +
        `Wildcard paths or List of files, and \`Column to store file name\` to tell them apart. If each item is a different table, ${otherwise}.`,
    },
  ];
}
