import { type Caller, callersOf } from "../analysis/callers.js";
import { memoize } from "../analysis/memoize.js";
import { ttlMinutesOf } from "../analysis/references.js";
import { settingOf } from "../analysis/step-settings.js";
import type { Flow } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { FlowContext, Observation, Rule } from "./engine/rule.js";
import { withoutRepeats } from "./wording/definition-phrases.js";

/** What Azure uses when a ForEach gives no batch count. */
const DEFAULT_BATCH_COUNT = 20;
const TABLE_SETTINGS = ["tableName", "entity", "objectName"];
const SINK_TARGETS = [...TABLE_SETTINGS, "folderPath", "filePattern"];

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
  const mayBeWarm = atOnce === 1 && ttlMinutes !== 0;
  const tableStep = stepChosenAtRunTime(flow);
  // One table after another on a warm cluster is as good as such a loop gets.
  if (tableStep && mayBeWarm) return [];

  const [name, loopName] = [quote(flow.name), quote(loop.activity.name)];
  const through = loop.pipeline === pipeline ? "" : `, through the pipeline ${quote(pipeline.name)}`;
  const oneAtATime = mayBeWarm ? "Each item is a Spark job of its own." : "Each item waits minutes for a new cluster.";
  const cost = atOnce > 1 ? `Up to ${atOnce} run at once, each on a cluster of its own.` : oneAtATime;
  const evidence = `The ForEach ${loopName} in ${quote(loop.pipeline.name)} runs ${name} for each item${through}. ${cost}`;
  const share = atOnce > 1 ? `tick \`Sequential\` on ${loopName} and use` : "use";
  const fewerClusters = `${share} a runtime with a time to live, so that the items share one warm cluster`;
  const place = { stream: null, location: activity.location, evidence };
  if (tableStep) {
    const risk = atOnce > 1 ? " That costs less, but takes longer when the tables are large." : "";
    return [
      {
        ...place,
        severity: "low",
        title: `Start fewer clusters in the loop ${loopName}`,
        fix: `${quote(tableStep.name)} gets its table or path at run time, so one run over a wildcard or folder probably cannot replace the loop. Use an If Condition to skip items with no new data. For the rest, ${fewerClusters}.${risk}`,
      },
    ];
  }
  return [
    {
      ...place,
      severity: mayBeWarm ? "low" : "medium",
      title: `Run ${name} once, outside the loop ${loopName}`,
      fix:
        "If the items are files or folders of one shape, drop the loop and read them all in one run: on the source, set Source options > " +
        `Wildcard paths or List of files, and \`Column to store file name\` to tell them apart.${mayBeWarm ? "" : ` If each item is a different table, ${fewerClusters}.`}`,
    },
  ];
}

/** A wildcard can stand in for many files, but not for many tables or many destinations. */
const stepChosenAtRunTime = memoize((flow: Flow) =>
  flow.steps.find((step) =>
    (step.kind === "sink" ? SINK_TARGETS : TABLE_SETTINGS).some((key) => settingOf(step, key).state === "unknown"),
  ),
);
