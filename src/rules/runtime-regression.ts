import { judgeAgainst, usualRuns } from "../analysis/history/baseline.js";
import {
  allChanges,
  type Change,
  comparedFigures,
  largestShift,
  noChangeSentence,
  type Shift,
  shiftSentence,
} from "../analysis/history/changes.js";
import { toRunRecord } from "../analysis/history/run-record.js";
import { typicalRun } from "../analysis/history/typical.js";
import { guideUrl } from "../model/guide.js";
import type { History, RunFigures, RunRecord } from "../model/history.js";
import { MINUTE_MS } from "../model/time.js";
import { formatDuration, listOf } from "../model/wording.js";
import type { Outcome, Rule } from "./engine/rule.js";

const SEVERE_FROM_MS = 5 * MINUTE_MS;

const LOOK_OUTSIDE: Record<Shift["part"] | "unknown", string> = {
  read: "Check what else was loading the source at that time, and whether its query plan or its number of files changed.",
  transform: "Check the join, lookup and aggregate keys for new duplicates or one very common value.",
  write: "Check the sink at that time for other load, locks, throttling, a smaller size, or a new index or trigger.",
  other: "Check whether the run waited in the runtime's queue, and Azure's service health at that time.",
  unknown: "Set the activity's `Logging level` to `Verbose`, so that the next run shows which phase is slow.",
};

export const runtimeRegression: Rule = {
  id: "runtime-regression",
  summary: "A run that took far longer than its flow usually does",
  phase: null,
  url: guideUrl("overview", "monitoring-data-flow-performance"),
  needs: ["run", "history"],
  checkRun: ({ run, analysis, history }) =>
    history ? checkRegression(toRunRecord({ run, ...analysis }), history) : [],
};

export function checkRegression(run: RunRecord, history: History): Outcome {
  const earlier = usualRuns(run, history.flowRuns);
  const baseline = judgeAgainst(run, earlier);
  if (baseline.verdict === "too-few-runs") return { notChecked: baseline.summary };
  // A run that failed has a cause to look at, and its time says little.
  if (baseline.verdict !== "slower" || run.status === "Failed" || run.status === "Cancelled") return [];

  const usual = typicalRun(earlier);
  const excessMs = baseline.excessMs ?? 0;
  const shift = largestShift(usual.phases, run.phases, "grew");
  const changes = allChanges(usual, run);
  const grown = shift && shift.part !== "other" ? { ...shift, phase: shift.part } : null;
  const alongside =
    changes.length > 0
      ? `With it, ${listOf(changes.map((change) => change.text))}.`
      : noChangeSentence(comparedFigures(usual, run));
  return [
    {
      severity: excessMs >= Math.max(SEVERE_FROM_MS, usual.durationMs ?? 0) ? "high" : "medium",
      title: grown
        ? `Find out why ${grown.phase} time grew by ${formatDuration(grown.afterMs - grown.beforeMs)}`
        : `Find out why the run took ${formatDuration(excessMs)} longer than usual`,
      stream: null,
      phase: grown?.phase,
      evidence: [baseline.summary, shift && shiftSentence(shift), alongside].filter(Boolean).join(" "),
      fix: fixFor(changes, usual, run, shift?.part ?? "unknown"),
    },
  ];
}

function fixFor(changes: Change[], usual: RunFigures, run: RunRecord, part: keyof typeof LOOK_OUTSIDE): string {
  const has = (kind: Change["kind"]) => changes.some((change) => change.kind === kind);
  const rowsOf = (figures: RunFigures) => figures.rowsRead ?? figures.rowsWritten ?? 0;
  const hasFewerCores = has("cores") && (run.cluster.coreCount ?? 0) < (usual.cluster.coreCount ?? 0);
  const steps = [
    has("definition") && "Compare the flow with its previous published version, and undo or rework what changed.",
    hasFewerCores && `Go back to ${usual.cluster.coreCount} cores, unless the longer run is a price you meant to pay.`,
    (has("runtime") || has("compute-type")) && "Check that the new runtime has the region and memory of the old one.",
    has("rows") &&
      rowsOf(run) > rowsOf(usual) &&
      "Check that the extra rows are meant to be there, and not a filter or watermark that stopped working. If they are, size the cluster and the database for them.",
  ].filter((step) => typeof step === "string");
  return steps.length > 0 ? steps.join(" ") : LOOK_OUTSIDE[part];
}
