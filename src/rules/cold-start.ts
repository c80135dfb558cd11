import { callerOfRun } from "../analysis/callers.js";
import { coreHoursOf, costOf, formatCost } from "../analysis/cost.js";
import { toRunRecord } from "../analysis/history/run-record.js";
import { ttlMinutesOf } from "../analysis/references.js";
import { isSetToRunBesideOthers, ranBesideOthers } from "../analysis/run/company.js";
import { guideUrl } from "../model/guide.js";
import { MINUTE_MS } from "../model/time.js";
import { quote } from "../model/wording.js";
import { whyNoMetrics } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { isDefaultRuntime, timeAndShare } from "./run-facts/phrases.js";
import { savingFromWarmStart, wasColdStart } from "./run-facts/warm-start.js";
import { severityOfSaving, shareOfRun } from "./run-facts/weight.js";
import { checkTtl } from "./ttl-mismatch.js";

const LEAST_SHARE = 0.25;
/** The guide's baseline for production. */
const TTL_MINUTES = 10;

export const FEWER_FLOWS = {
  title: "Start fewer clusters by merging small flows",
  fix: "Merge small flows into fewer, larger ones, and read many files in one run with a wildcard or a file list. A flow that only moves data can be a Copy activity, which needs no cluster.",
};

export const coldStart: Rule = {
  id: "cold-start",
  summary: "A new cluster that took much of the run to start",
  phase: "startup",
  url: guideUrl("runtime", "time-to-live"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    if (run.startupMs === null) {
      return {
        notChecked:
          whyNoMetrics(run) ?? "The output has no `computeAcquisitionDuration`. Save the activity's whole output.",
      };
    }
    const { ms } = analysis.startup;
    const isMuchOfRun = analysis.bottleneck === "startup" || shareOfRun(ms, analysis) >= LEAST_SHARE;
    if (run.isDebug || !wasColdStart(analysis) || !isMuchOfRun) return [];
    return [
      {
        severity: severityOfSaving(ms, analysis),
        stream: null,
        evidence: `Starting the cluster took ${timeAndShare(ms, analysis)}. A warm one is ready in seconds.`,
        beside: { rules: ["ttl-mismatch", "parallel-flows-with-ttl"], ...FEWER_FLOWS },
        ...adviceFor(context),
      },
    ];
  },
};

function adviceFor(context: RunContext): Pick<Observation, "title" | "fix" | "saving" | "url"> {
  const { run, analysis, definition, history, prices } = context;
  const caller = definition && callerOfRun(definition.definitions, definition.flow, run);
  if (
    (caller && isSetToRunBesideOthers(definition.definitions, caller)) ||
    (history && ranBesideOthers(run, history))
  ) {
    return {
      title: FEWER_FLOWS.title,
      fix: `This flow runs side by side with others, and each starts a cluster of its own. ${FEWER_FLOWS.fix}`,
      url: guideUrl("pipelines", "executing-data-flows-in-parallel"),
    };
  }
  const ttlMinutes = definition && caller && ttlMinutesOf(definition.definitions, caller.activity);
  if (ttlMinutes === null ? run.cluster.hasTtl : ttlMinutes > 0) {
    return {
      title: "Start this flow while its runtime is still warm",
      fix: "The runtime keeps clusters warm, but none was free: this flow came first, came too long after the last, or ran beside another. Chain it straight after another flow on the same runtime, or merge the two. The first flow of a chain always waits.",
    };
  }

  if (replayRulesOutTtl(context)) {
    return {
      title: FEWER_FLOWS.title,
      fix: `A replay of recent start times shows that keeping a cluster warm would not pay for this flow, unless you chain it straight after another. ${FEWER_FLOWS.fix}`,
    };
  }

  const { runtime, coreCount, computeType } = run.cluster;
  const setting = `Data flow runtime > \`Time to live\` to ${TTL_MINUTES} minutes`;
  const how =
    runtime === null || isDefaultRuntime(runtime)
      ? `create an Azure runtime under Manage > Integration runtimes, set ${setting}, and pick it in the activity's Settings (the default runtime cannot have one)`
      : `open Manage > Integration runtimes > ${quote(runtime)} and set ${setting}`;
  const idleCost = coreCount && costOf(coreHoursOf(coreCount, TTL_MINUTES * MINUTE_MS), computeType, prices);
  const cost = idleCost ? `, about ${formatCost(idleCost, prices)} after the last flow` : "";
  return {
    title: "Keep the cluster warm between flows with a time to live (TTL)",
    fix: `If flows run one after another, ${how}. Idle minutes are billed${cost}. If this flow runs alone or beside others, merge small flows into fewer instead.`,
    saving: savingFromWarmStart(analysis),
  };
}

function replayRulesOutTtl({ run, analysis, history, definition, prices }: RunContext): boolean {
  const outcome =
    history && checkTtl(toRunRecord({ run, ...analysis }), history, definition?.definitions ?? null, prices);
  return Array.isArray(outcome) && outcome.every(({ saving }) => saving === undefined);
}
