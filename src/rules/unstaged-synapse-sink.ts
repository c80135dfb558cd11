import { isGrouped } from "../analysis/stream-size.js";
import type { Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { FlowContext, Observation, Rule } from "./engine/rule.js";
import { MAY_BE_FEW_ROWS } from "./wording/definition-phrases.js";
import { stagingLocationAdvice, unstagedSteps } from "./wording/staging.js";

export const unstagedSynapseSink: Rule = {
  id: "unstaged-synapse-sink",
  summary: "A dedicated SQL pool sink without staging",
  phase: "write",
  url: guideUrl("sinks", "azure-synapse-analytics-sinks"),
  needs: ["definition"],
  checkFlow: (context) => unstagedSteps(context, "sink").map((sink) => observe(context, sink)),
};

function observe(context: FlowContext, sink: Step): Observation {
  const name = quote(sink.name);
  const mayBeFew = !context.run && isGrouped(context.flow, sink);
  const caveat = mayBeFew ? ` ${MAY_BE_FEW_ROWS}` : "";
  return {
    severity: mayBeFew ? "low" : "high",
    title: `Turn on staging for ${name}`,
    stream: sink.name,
    evidence: `${name} is a Synapse dedicated SQL pool sink with staging off, so its rows are inserted in batches instead of being loaded in bulk with \`COPY\`.`,
    fix: `On ${name}, tick Settings > \`Enable staging\`. ${stagingLocationAdvice(context)}${caveat}`,
  };
}
