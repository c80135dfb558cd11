import { isSingleFileSink } from "../analysis/shuffles.js";
import { literalListOf } from "../analysis/step-settings.js";
import { isTiny } from "../analysis/stream-size.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";

export const singleFileSink: Rule = {
  id: "single-file-sink",
  summary: "A sink that writes everything to one file",
  phase: "write",
  url: guideUrl("sinks", "file-name-options"),
  needs: ["definition"],
  checkFlow: ({ flow }) => flow.steps.filter(isSingleFileSink).map((sink) => observe(flow, sink)),
};

function observe(flow: Flow, sink: Step): Observation {
  const name = quote(sink.name);
  const [fileName] = literalListOf(sink, "partitionFileNames");
  const setting = `${name} is set to \`Output to single file\`${fileName ? ` (${quote(String(fileName))})` : ""}`;
  const partitioning = sink.partitioning ? ", and Optimize > Partition option to `Use current partitioning`" : "";
  const isHarmless = isTiny(flow, sink);
  return {
    severity: isHarmless ? "info" : "high",
    title: `Stop writing ${name} to a single file`,
    stream: sink.name,
    evidence: isHarmless
      ? `${setting}. It gets few rows, so that costs little today.`
      : `${setting}, so one core writes every row while the others wait.`,
    fix:
      `On ${name}, set Settings > File name option to \`Default\`${partitioning}. It then writes a folder of part files. ` +
      "If a reader needs one file, join them afterwards with a Copy activity whose Copy behavior is `Merge files`.",
  };
}
