import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Rule } from "./engine/rule.js";
import { stagingLocationAdvice, unstagedSteps } from "./wording/staging.js";

export const unstagedSynapseSink: Rule = {
  id: "unstaged-synapse-sink",
  summary: "A dedicated SQL pool sink without staging",
  phase: "write",
  url: guideUrl("sinks", "azure-synapse-analytics-sinks"),
  needs: ["definition"],
  checkFlow: (context) =>
    unstagedSteps(context, "sink").map(({ name }) => ({
      severity: "high",
      title: `Turn on staging for ${quote(name)}`,
      stream: name,
      evidence: `${quote(name)} is a Synapse dedicated SQL pool sink with staging off, so its rows are inserted in batches instead of being loaded in bulk with \`COPY\`.`,
      fix: `On ${quote(name)}, tick Settings > \`Enable staging\`. ${stagingLocationAdvice(context)}`,
    })),
};
