import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Rule } from "./engine/rule.js";
import { stagingLocationAdvice, unstagedSteps } from "./wording/staging.js";

export const unstagedSynapseSource: Rule = {
  id: "unstaged-synapse-source",
  summary: "A dedicated SQL pool source without staging",
  phase: "read",
  url: guideUrl("sources", "azure-synapse-analytics-sources"),
  needs: ["definition"],
  checkFlow: (context) =>
    unstagedSteps(context, "source").map(({ name }) => ({
      severity: "medium",
      title: `Turn on staging for ${quote(name)}`,
      stream: name,
      evidence: `${quote(name)} is a Synapse dedicated SQL pool source with staging off, so its rows come through a SQL connection instead of being exported in bulk.`,
      fix: `On ${quote(name)}, tick Source options > \`Enable staging\`. ${stagingLocationAdvice(context)}`,
    })),
};
