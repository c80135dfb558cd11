import { isSingleFileSink } from "../analysis/shuffles.js";
import { literalListOf } from "../analysis/step-settings.js";
import { isGrouped, isTiny } from "../analysis/stream-size.js";
import type { Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { FlowContext, Observation, Rule } from "./engine/rule.js";
import { MAY_BE_FEW_ROWS } from "./wording/definition-phrases.js";

export const singleFileSink: Rule = {
  id: "single-file-sink",
  summary: "A sink that writes everything to one file",
  phase: "write",
  url: guideUrl("sinks", "file-name-options"),
  needs: ["definition"],
  checkFlow: (context) => context.flow.steps.filter(isSingleFileSink).map((sink) => observe(context, sink)),
};

function observe({ flow, run }: FlowContext, sink: Step): Observation {
  const name = quote(sink.name);
  const [fileName] = literalListOf(sink, "partitionFileNames");
  const setting = `${name} is set to \`Output to single file\`${fileName ? ` (${quote(String(fileName))})` : ""}`;
  const partitioning = sink.partitioning ? ", and Optimize > Partition option to `Use current partitioning`" : "";
  const isHarmless = isTiny(flow, sink);
  // A run shows what it costs, so there is no need to guess.
  const mayBeFew = !run && !isHarmless && isGrouped(flow, sink);
  return {
    severity: isHarmless ? "info" : mayBeFew ? "low" : "high",
    title: `Stop writing ${name} to a single file`,
    stream: sink.name,
    evidence: isHarmless
      ? `${setting}. It gets few rows, so that costs little today.`
      : `${setting}, so one core writes every row while the others wait.`,
    fix:
      `On ${name}, set Settings > File name option to \`Default\`${partitioning}. It then writes a folder of part files. ` +
      "If a reader needs one file, join them afterwards with a Copy activity whose Copy behavior is `Merge files`." +
      (mayBeFew ? ` ${MAY_BE_FEW_ROWS}` : ""),
  };
}
