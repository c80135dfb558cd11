import { callerOfRun } from "../analysis/callers.js";
import { totalMsOf } from "../analysis/run/phases.js";
import { sumBy } from "../analysis/statistics.js";
import { guideUrl } from "../model/guide.js";
import { MINUTE_MS } from "../model/time.js";
import { formatDuration, plural } from "../model/wording.js";
import { whyNoMetrics } from "./engine/gaps.js";
import type { Rule } from "./engine/rule.js";

const LONG_WORK_MS = 10 * MINUTE_MS;
/** Spark's default after a shuffle. */
const MANY_PARTITIONS = 200;

const FIX =
  "On the Data flow activity, set Settings > `Logging level` to `Basic`. Skew can then no longer be diagnosed, so go back to `Verbose` if the flow slows down.";

export const verboseLogging: Rule = {
  id: "verbose-logging",
  summary: "Verbose logging on a long, healthy run",
  phase: null,
  url: guideUrl("overview", "logging-level"),
  needs: ["run", "definition"],
  checkRun({ run, analysis, definition }) {
    const setNow = definition && callerOfRun(definition.definitions, definition.flow, run)?.activity.execution?.logging;
    if ((run.logging ?? setNow) !== "verbose" || setNow === "basic" || setNow === "none") return [];
    const advice = { title: "Lower the logging level to Basic", stream: null, fix: FIX };
    if (run.failure?.kind === "output-too-large") {
      return [
        {
          ...advice,
          severity: "high",
          evidence: "The output outgrew its limit, and Verbose logging adds figures for every partition to it.",
        },
      ];
    }
    const gap = whyNoMetrics(run);
    if (gap) return { notChecked: gap };

    const workMs = totalMsOf(analysis.phases) - analysis.startup.ms;
    const partitions = sumBy(analysis.stages, (stage) => stage.partitions);
    const isEven = analysis.stages.every(({ verdict }) => verdict !== "skewed" && verdict !== "straggler");
    const isHealthy = isEven && run.failure === null && (run.status ?? "Succeeded") === "Succeeded";
    if (!isHealthy || workMs < LONG_WORK_MS || partitions < MANY_PARTITIONS) return [];
    const evidence = `Verbose logging recorded each of ${plural(partitions, "partition")} over ${formatDuration(workMs)}, and they show no skew.`;
    return [{ ...advice, severity: "low", evidence }];
  },
};
