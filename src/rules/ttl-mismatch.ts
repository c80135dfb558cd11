import { costOf, formatCost } from "../analysis/cost.js";
import { toRunRecord } from "../analysis/history/run-record.js";
import { adviseTtl, MIN_REPLAY_RUNS, type TtlAdvice } from "../analysis/history/ttl-advice.js";
import { runtimeNamed } from "../analysis/references.js";
import type { Definitions } from "../model/definitions.js";
import { guideUrl } from "../model/guide.js";
import type { History, Prices, RunRecord } from "../model/history.js";
import { DAY_MS } from "../model/time.js";
import { formatDuration, plural, quote } from "../model/wording.js";
import type { Observation, Outcome, Rule } from "./engine/rule.js";
import { isDefaultRuntime } from "./run-facts/phrases.js";

const SETTING = "Data flow runtime > `Time to live`";

/** The runs that were replayed: all on a runtime, or one pipeline's. */
interface Scope {
  runtime: string;
  pipeline?: string;
}

export const ttlMismatch: Rule = {
  id: "ttl-mismatch",
  summary: "A time to live that does not fit when the runs really start",
  phase: null,
  url: guideUrl("runtime", "time-to-live"),
  needs: ["run", "history"],
  checkRun: ({ run, analysis, history, definition, prices }) =>
    history ? checkTtl(toRunRecord({ run, ...analysis }), history, definition?.definitions ?? null, prices) : [],
};

export function checkTtl(run: RunRecord, history: History, definitions: Definitions | null, prices: Prices): Outcome {
  const { runtime } = run.cluster;
  if (run.isDebug) return [];
  if (runtime === null || run.startedAtMs === null || run.phases.startupMs === null) {
    return { notChecked: "The run does not give its integration runtime, its start and its start-up time." };
  }
  const advice = adviseTtl(run, history.runtimeRuns, currentMinutesOf(runtime, definitions));
  if (!advice) return { notChecked: `It takes ${MIN_REPLAY_RUNS} recent runs on ${quote(runtime)} to replay.` };
  if (advice.best.ttlMinutes < advice.current.ttlMinutes) return [shorten(run, runtime, advice, prices)];
  if (advice.best.ttlMinutes > advice.current.ttlMinutes) return lengthen(run, { runtime }, advice, prices);

  // A series that would gain may share its runtime with many runs that would only pay.
  const { pipeline } = run;
  if (pipeline === null) return [];
  const series = history.runtimeRuns.filter((other) => other.pipeline === pipeline);
  const alone = series.length < history.runtimeRuns.length && adviseTtl(run, series, advice.current.ttlMinutes);
  return alone && alone.best.ttlMinutes > alone.current.ttlMinutes
    ? lengthen(run, { runtime, pipeline }, alone, prices)
    : [];
}

function currentMinutesOf(runtime: string, definitions: Definitions | null): number | null {
  if (isDefaultRuntime(runtime)) return 0;
  return (definitions && runtimeNamed(definitions, runtime)?.ttlMinutes) ?? null;
}

function lengthen(run: RunRecord, scope: Scope, advice: TtlAdvice, prices: Prices): Observation[] {
  const { jobs, current, best } = advice;
  const index = jobs.findIndex((job) => job.record === run);
  const job = jobs[index];
  // The first run of a series waits for a cluster whatever the setting, so it is not the one to hear of it.
  if (!job?.wasCold || !best.isWarm[index] || current.isWarm[index]) return [];
  const minutes = `${best.ttlMinutes} minutes`;
  const savedMs = job.coldMs - job.warmMs;
  return [
    {
      severity: savedMs >= 0.5 * (run.durationMs ?? 0) ? "high" : "medium",
      ...howToLengthen(scope, best.ttlMinutes),
      stream: null,
      phase: "startup",
      evidence:
        `${replayed(scope, advice)}, a time to live (TTL) of ${minutes} gives ${best.warmCount} of them a warm ` +
        `cluster, against ${current.warmCount} ${withCurrent(advice)}. That saves ` +
        `${formatDuration(current.startupMs - best.startupMs)} of start-up and ${costChange(run, advice, prices)}.`,
      saving: { ms: savedMs, basis: "this run's start-up, less a warm one, as the replay finds it a waiting cluster" },
    },
  ];
}

function howToLengthen({ runtime, pipeline }: Scope, ttlMinutes: number): Pick<Observation, "title" | "fix"> {
  const minutes = `${ttlMinutes} minutes`;
  if (!isDefaultRuntime(runtime) && pipeline === undefined) {
    return {
      title: `Set the time to live of ${quote(runtime)} to ${minutes}`,
      fix: `Under Manage > Integration runtimes, open ${quote(runtime)} and set ${SETTING} to ${minutes}. In JSON, that is \`"timeToLive": ${ttlMinutes}\` with \`"cleanup": false\` in \`dataFlowProperties\`.`,
    };
  }
  const why = isDefaultRuntime(runtime)
    ? "The default runtime cannot have a time to live."
    : `The other runs on ${quote(runtime)} would pay for a time to live and not use it.`;
  const series = pipeline === undefined ? "the series" : quote(pipeline);
  return {
    title: `Move to a runtime with a time to live of ${minutes}`,
    fix: `${why} Under Manage > Integration runtimes, create an Azure runtime of the same size, and set its ${SETTING} to ${minutes}. Then choose it under Settings > \`Run on (Azure IR)\` on each Data flow activity of ${series}.`,
  };
}

function shorten(run: RunRecord, runtime: string, advice: TtlAdvice, prices: Prices): Observation {
  const { current, best } = advice;
  const wanted = `${best.ttlMinutes} minutes`;
  const why = best.ttlMinutes === 0 ? "The runs are parallel or far apart, so clusters wait for nothing. " : "";
  const lostMs = best.startupMs - current.startupMs;
  return {
    severity: "low",
    title:
      best.ttlMinutes === 0
        ? `Turn off the time to live of ${quote(runtime)}`
        : `Shorten the time to live of ${quote(runtime)} to ${wanted}`,
    stream: null,
    evidence:
      `${why}${replayed({ runtime }, advice)}, ${current.warmCount} find a warm cluster ${withCurrent(advice)}, and ` +
      `${best.warmCount} with ${best.ttlMinutes === 0 ? "none" : wanted}. The change ` +
      `${costChange(run, advice, prices)}, and adds ${lostMs > 0 ? formatDuration(lostMs) : "nothing"} to start-up.`,
    fix: `Under Manage > Integration runtimes, open ${quote(runtime)} and set ${SETTING} to ${wanted}.`,
  };
}

function replayed({ runtime, pipeline }: Scope, { jobs }: TtlAdvice): string {
  const spanMs = (jobs.at(-1)?.endMs ?? 0) - (jobs[0]?.startMs ?? 0);
  const span = spanMs > 2 * DAY_MS ? plural(Math.round(spanMs / DAY_MS), "day") : formatDuration(spanMs);
  const whose = pipeline === undefined ? "" : ` in ${quote(pipeline)}`;
  return `In a replay of the last ${plural(jobs.length, "run")}${whose} on ${quote(runtime)} (over ${span})`;
}

function withCurrent({ current, isCurrentKnown }: TtlAdvice): string {
  if (current.ttlMinutes === 0) return "now";
  return isCurrentKnown
    ? `with today's ${current.ttlMinutes} minutes`
    : `with the ${current.ttlMinutes} minutes that their start-ups suggest`;
}

function costChange(run: RunRecord, { current, best }: TtlAdvice, prices: Prices): string {
  const coreHours = best.overheadCoreHours - current.overheadCoreHours;
  const cost = formatCost(costOf(Math.abs(coreHours), run.cluster.computeType, prices), prices);
  const verb = coreHours > 0 ? "adds" : "cuts";
  return `${verb} an estimated ${cost} of cost (${Math.abs(coreHours).toFixed(1)} core-hours, idle time included)`;
}
