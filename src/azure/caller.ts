import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { UserError } from "../model/errors.js";
import type { AzureSettings } from "../model/settings.js";
import { MINUTE_MS } from "../model/time.js";
import { type AzureProblem, explainProblem, isTransient, readProblem } from "./azure-errors.js";
import { isBackground } from "./background.js";
import { type AzureCall, type CallLimits, throttleGroupOf } from "./call.js";

/** Makes one SDK call. Pass the options on to it, so that a timeout closes its socket. */
export type Send<T> = (options: { abortSignal: AbortSignal }) => Promise<T>;
export type Caller = <T>(call: AzureCall, send: Send<T>) => Promise<T>;

const ATTEMPTS = { throttled: 4, failed: 3, timedOut: 2 };
/** One absurd `Retry-After` must not silence a subscription for days. */
const LONGEST_RETRY_AFTER_MS = 10 * MINUTE_MS;

/** Runs calls under the bound, with timeouts, retries and a pause that all calls share after a 429. */
export function createCaller(settings: AzureSettings, limits: CallLimits): Caller {
  const anyLane = pLimit(limits.concurrentCalls);
  const backgroundLane = pLimit(limits.backgroundCalls);
  const pausedUntilMs = new Map<string, number>();

  function inLane<T>(work: () => Promise<T>): Promise<T> {
    return isBackground() ? backgroundLane(() => anyLane(work)) : anyLane(work);
  }

  function pauseLeftMs(group: string): number {
    return (pausedUntilMs.get(group) ?? 0) - performance.now();
  }

  function pause(group: string, waitMs: number): void {
    const boundedMs = Math.min(waitMs, LONGEST_RETRY_AFTER_MS);
    if (boundedMs > pauseLeftMs(group)) pausedUntilMs.set(group, performance.now() + boundedMs);
  }

  async function attempt<T>(group: string, send: Send<T>, backoffMs: number) {
    // A pause may have begun while this call stood in the queue.
    if (pauseLeftMs(group) > 0) return null;
    try {
      return { value: await withTimeout(send, limits.timeoutMs) };
    } catch (error) {
      if (error instanceof UserError) throw error;
      const problem = readProblem(error, settings);
      if (problem.status === 429) pause(group, problem.retryAfterMs ?? 3 * backoffMs);
      return { problem };
    }
  }

  return async function callAzure(call, send) {
    const group = throttleGroupOf(call);
    for (let failures = 0; ; ) {
      const retryAfterMs = pauseLeftMs(group);
      if (retryAfterMs > limits.longestPauseMs) {
        throw explainProblem({ status: 429, code: null, detail: "", retryAfterMs }, call, settings);
      }
      if (retryAfterMs > 0) await sleep(Math.ceil(retryAfterMs));
      const backoffMs = limits.backoffMs * 2 ** failures;
      const outcome = await inLane(() => attempt(group, send, backoffMs));
      if (!outcome) continue;
      if (!outcome.problem) return outcome.value;
      const { problem } = outcome;
      const waitMs = problem.retryAfterMs ?? backoffMs;
      if (++failures >= attemptsFor(problem, call) || waitMs > limits.longestPauseMs) {
        throw explainProblem(problem, call, settings);
      }
      if (problem.status !== 429) await sleep(waitMs);
    }
  };
}

function attemptsFor(problem: AzureProblem, call: AzureCall): number {
  if (problem.status === 429) return ATTEMPTS.throttled;
  if (call.isWrite || !isTransient(problem)) return 1;
  return problem.code === "Timeout" ? ATTEMPTS.timedOut : ATTEMPTS.failed;
}

/** Races as well as aborts: the SDK's own timeout ends at the headers, and a stalled body ignores its signal. */
function withTimeout<T>(send: Send<T>, timeoutMs: number): Promise<T> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  return new Promise<T>((resolve, reject) => {
    timer = setTimeout(() => {
      reject(Object.assign(new Error(`No reply in ${timeoutMs} ms.`), { code: "Timeout" }));
      controller.abort();
    }, timeoutMs);
    send({ abortSignal: controller.signal }).then(resolve, reject);
  }).finally(() => clearTimeout(timer));
}
