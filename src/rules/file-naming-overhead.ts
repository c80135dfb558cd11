import { stepNamed } from "../analysis/graph.js";
import { hasSetting } from "../analysis/step-settings.js";
import { guideUrl } from "../model/guide.js";
import { SECOND_MS } from "../model/time.js";
import { quote } from "../model/wording.js";
import { whyNoMetrics } from "./engine/gaps.js";
import type { Observation, Rule } from "./engine/rule.js";
import { timeAndShare } from "./run-facts/phrases.js";
import { severityOfSaving } from "./run-facts/weight.js";

const LONG_POST_PROCESSING_MS = 30 * SECOND_MS;

const NAMINGS = [
  { setting: "rowUrlColumn", label: "names each file from a column" },
  { setting: "rowFolderUrlColumn", label: "names each folder from a column" },
  { setting: "filePattern", label: "renames its files to a pattern" },
];

export const fileNamingOverhead: Rule = {
  id: "file-naming-overhead",
  summary: "Custom file names that take long to apply",
  phase: "write",
  url: guideUrl("sinks", "file-name-options"),
  needs: ["run", "definition"],
  checkRun({ run, analysis, definition }) {
    const gap = whyNoMetrics(run);
    if (gap) return { notChecked: gap };
    return analysis.sinks.flatMap(({ name, postProcessing }): Observation[] => {
      const step = definition && stepNamed(definition.flow, name);
      const naming = step && NAMINGS.find(({ setting }) => hasSetting(step, setting));
      if (!naming || postProcessing.ms < LONG_POST_PROCESSING_MS) return [];
      return [
        {
          severity: severityOfSaving(postProcessing.ms, analysis),
          title: `Let ${quote(name)} use default file names`,
          stream: name,
          evidence: `${quote(name)} ${naming.label}, and spent ${timeAndShare(postProcessing.ms, analysis)} on post-processing after the write.`,
          fix: `On ${quote(name)}, set Settings > \`File name option\` to \`Default\`. For a folder for each value, use Optimize > \`Set partitioning\` > \`Key\` instead. Files are then named \`part-…\`, so check what reads them.`,
          saving: { ms: postProcessing.ms, basis: "at best, with no post-processing" },
          spans: [postProcessing],
        },
      ];
    });
  },
};
