import { workerCoresOf } from "../analysis/cluster-sizes.js";
import { coreHoursOf, costOf, formatCost } from "../analysis/cost.js";
import { totalMsOf } from "../analysis/run/phases.js";
import { totalOf } from "../analysis/run/spans.js";
import { guideUrl } from "../model/guide.js";
import { MINUTE_MS } from "../model/time.js";
import { formatDuration } from "../model/wording.js";
import { TURN_ON_VERBOSE, whyNoSizing } from "./engine/gaps.js";
import type { Rule } from "./engine/rule.js";
import { whereToSetCores } from "./run-facts/phrases.js";
import { shareOfRun } from "./run-facts/weight.js";

/** "About as fast": within the noise between two runs. */
const MOST_SLOWDOWN = 1.1;
const LEAST_CORE_HOURS_SAVED = 0.5;
/** Time that the replay cannot see may well depend on the cores. */
const MOST_UNSEEN_SHARE = 0.2;
/** Real runs leave 14 to 22 s untimed. */
const USUAL_OVERHEAD_MS = MINUTE_MS;

export const oversizedCluster: Rule = {
  id: "oversized-cluster",
  summary: "A cluster that a smaller one would keep up with",
  phase: null,
  url: guideUrl("runtime", "cluster-size"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis, prices } = context;
    const gap = whyNoSizing(run, analysis);
    if (gap) return { notChecked: gap };

    const coreCount = run.cluster.coreCount ?? 0;
    const nowMs = totalMsOf(analysis.phases);
    const smaller = analysis.sizing.find(
      (size) => size.coreCount < coreCount && size.estimatedMs <= MOST_SLOWDOWN * nowMs,
    );
    const savedCoreHours = smaller ? coreHoursOf(coreCount, nowMs) - smaller.coreHours : 0;
    if (!smaller || savedCoreHours < LEAST_CORE_HOURS_SAVED) return [];

    const unseen = analysis.stages.filter(
      (stage) =>
        stage.verdict === "not-measured" &&
        (stage.partitions ?? Number.POSITIVE_INFINITY) > workerCoresOf(smaller.coreCount),
    );
    const unsplit = analysis.sinks.filter((sink) => !sink.hasStages).map(({ io }) => io);
    if (shareOfRun(totalOf([...unseen, ...unsplit]), analysis) > MOST_UNSEEN_SHARE) {
      return { notChecked: `Long stages report no partitions, so they cannot be replayed. ${TURN_ON_VERBOSE}` };
    }
    const unexplainedMs = (analysis.phases.otherMs ?? 0) - USUAL_OVERHEAD_MS;
    if (shareOfRun(unexplainedMs, analysis) > MOST_UNSEEN_SHARE) {
      return {
        notChecked:
          "Much of the run lies outside Azure's timings, so it cannot be replayed. Diagnose a run in which every sink wrote rows.",
      };
    }

    const saved = formatCost(costOf(savedCoreHours, run.cluster.computeType, prices), prices);
    const fix = `Choose ${smaller.coreCount} cores in ${whereToSetCores(context)}, which saves ${savedCoreHours.toFixed(1)} core-hours (${saved}) a run. A smaller cluster has less memory too, so try it on your largest load first.`;
    return [
      {
        severity: "low",
        title: `Run on ${smaller.coreCount} cores instead of ${coreCount}, and pay ${saved} less a run`,
        stream: null,
        evidence: `Partitioned as it is now, the run would take about ${formatDuration(smaller.estimatedMs)} on ${smaller.coreCount} cores, against ${formatDuration(nowMs)} on ${coreCount}.`,
        fix,
        beside: {
          rules: ["too-few-partitions"],
          title: `Or keep the partitions as they are, and pay ${saved} less a run on ${smaller.coreCount} cores`,
          fix: `${fix} If you mend the partitions instead, size the cluster by the run after that.`,
        },
      },
    ];
  },
};
