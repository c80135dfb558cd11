import { literalOf } from "../analysis/step-settings.js";
import { guideUrl } from "../model/guide.js";
import { formatPercent, quote } from "../model/wording.js";
import { whyNoMetrics } from "./engine/gaps.js";
import type { Observation, Rule } from "./engine/rule.js";
import { sinksOf } from "./run-facts/endpoints.js";
import { writingTook } from "./run-facts/phrases.js";
import { isSlow } from "./run-facts/weight.js";

/** The guide's figure. */
const OVERHEAD_SHARE = 0.05;

export const errorRowHandling: Rule = {
  id: "error-row-handling",
  summary: "Continue on error, on a slow sink",
  phase: "write",
  url: guideUrl("sinks", "impact-of-error-row-handling-to-performance"),
  needs: ["run", "definition"],
  checkRun(context) {
    const gap = whyNoMetrics(context.run);
    if (gap) return { notChecked: gap };
    return sinksOf(context).flatMap((sink): Observation[] => {
      const { step, name } = sink;
      if (!step || literalOf(step, "errorHandlingOption") !== "allErrors" || !isSlow(sink.ms, context.analysis))
        return [];
      const withLog =
        literalOf(step, "outputRejectedData") === true ? ", and more because rejected rows are logged" : "";
      return [
        {
          severity: "low",
          title: `Let ${quote(name)} fail on the first error, if its rows are clean`,
          stream: name,
          evidence: `${writingTook(sink, context.analysis)} It continues on errors, which adds about ${formatPercent(OVERHEAD_SHARE)}${withLog}.`,
          fix: `On ${quote(name)}, set Errors > \`Error row handling\` to \`Fail on first error\`. One bad row then fails the run, so split bad rows off first. For the rest of the time, check the database's load during the run.`,
          saving: { ms: OVERHEAD_SHARE * sink.ms, basis: `the guide's ${formatPercent(OVERHEAD_SHARE)} of the write` },
          spans: sink.spans,
        },
      ];
    });
  },
};
