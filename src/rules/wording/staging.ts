import { type Caller, callersOf } from "../../analysis/callers.js";
import { memoize } from "../../analysis/memoize.js";
import { literalOf } from "../../analysis/step-settings.js";
import { isTiny } from "../../analysis/stream-size.js";
import type { Step } from "../../model/flow.js";
import type { FlowContext } from "../engine/rule.js";
import { someOf } from "./definition-phrases.js";

/** Dedicated SQL pool sources or sinks with staging off. For a few rows, staging takes longer than it saves. */
export function unstagedSteps({ flow }: FlowContext, kind: "source" | "sink"): Step[] {
  return flow.steps.filter(
    (step) =>
      step.kind === kind &&
      step.connection?.store === "synapse" &&
      step.connection.format !== "procedure" &&
      literalOf(step, "staged", false) === false &&
      !isTiny(flow, step),
  );
}

/** The second half of turning staging on, which is done in the pipeline. */
export function stagingLocationAdvice({ flow, definitions }: FlowContext): string {
  return adviceFor(callersOf(definitions, flow));
}

const adviceFor = memoize((callers: readonly Caller[]) => {
  const lacking = callers.filter(({ activity }) => !activity.execution?.hasStaging);
  if (callers.length > 0 && lacking.length === 0)
    return "The activity that runs the flow has a staging location already.";
  const names = [...new Set(lacking.map(({ activity }) => activity.name))];
  const where = names.length > 0 ? `the activity ${someOf(names)}` : "the Data flow activity";
  return `Then, on ${where}, set Settings > Staging to a Blob Storage or Data Lake Storage Gen2 folder: without one the run fails.`;
});
