import { flowNamed, pipelineNamed } from "../../analysis/references.js";
import type { Run } from "../../model/run.js";
import { type Clock, MINUTE_MS, SECOND_MS } from "../../model/time.js";
import { azureProblemOf, isUnserved } from "../azure-errors.js";
import { isBackground } from "../background.js";
import type { Factory, PublishedDefinitions } from "../factory.js";
import { type DefinitionsLoad, startDefinitionsLoad } from "./definitions-load.js";
import type { FactoryApi } from "./factory-api.js";

const KEEP_MS = 2 * MINUTE_MS;
const KEEP_INCOMPLETE_MS = 20 * SECOND_MS;

interface Reading extends DefinitionsLoad {
  startedAtMs: number;
  expiresAtMs: number;
  /** Its calls stand in the background queue, where a person must not wait for them. */
  isQueued: boolean;
}

/** Holds one reading of the definitions, which every caller shares until it expires. */
export function publishedReader(
  api: FactoryApi,
  clock: Clock,
): Pick<Factory, "definitions" | "definitionsFor" | "definitionsOfFlow" | "publishedName"> {
  let latest: Reading | null = null;

  function start(): Reading {
    const reading = {
      ...startDefinitionsLoad(api),
      startedAtMs: clock.nowMs(),
      expiresAtMs: Number.POSITIVE_INFINITY,
      isQueued: isBackground(),
    };
    latest = reading;
    // Where a list is not served, this reading goes on asking by name.
    const keepOpen = () => Object.assign(reading, { expiresAtMs: clock.nowMs() + KEEP_INCOMPLETE_MS });
    reading.all().then(
      (definitions) => {
        if (latest !== reading) return;
        const lacksList = definitions.unread.some(({ error }) => isUnserved(error));
        latest = lacksList ? keepOpen() : finished(definitions, reading.startedAtMs, clock.nowMs());
      },
      (error) => {
        if (latest !== reading) return;
        if (isUnserved(error)) return void keepOpen();
        // One question asks several times, and must not sit through the same timeout for each.
        const isTimeout = azureProblemOf(error)?.code === "Timeout";
        latest = isTimeout ? failed(error, reading.startedAtMs, clock.nowMs()) : null;
      },
    );
    return reading;
  }

  function current(): Reading {
    return latest && clock.nowMs() < latest.expiresAtMs && (isBackground() || !latest.isQueued) ? latest : start();
  }

  return {
    definitions: () => current().all(),
    publishedName: (kind, name) => current().publishedName(kind, name),
    definitionsOfFlow: (flow) => current().around(flow, { pipeline: null, withOthers: true }),
    async definitionsFor(run, { parentRunId }) {
      const reading = current();
      if (!run.flow) return reading.all();
      // Any parent may hold the ForEach that repeats a child, so a child needs every pipeline.
      const caller = { pipeline: run.pipeline, withOthers: parentRunId !== null };
      const definitions = await reading.around(run.flow, caller);
      if (!isOlderThanRun(definitions, reading.startedAtMs, run, clock.nowMs())) return definitions;
      return (latest === reading ? start() : current()).around(run.flow, caller);
    },
  };
}

function finished(definitions: PublishedDefinitions, startedAtMs: number, nowMs: number): Reading {
  const all = async () => definitions;
  return {
    all,
    publishedName: async (kind, name) =>
      (kind === "dataflow" ? flowNamed : pipelineNamed)(definitions, name)?.name ?? null,
    around: all,
    isQueued: false,
    startedAtMs,
    expiresAtMs: nowMs + (definitions.unread.length > 0 ? KEEP_INCOMPLETE_MS : KEEP_MS),
  };
}

function failed(error: unknown, startedAtMs: number, nowMs: number): Reading {
  const fail = () => Promise.reject(error);
  return {
    all: fail,
    publishedName: fail,
    around: fail,
    isQueued: false,
    startedAtMs,
    expiresAtMs: nowMs + KEEP_INCOMPLETE_MS,
  };
}

/** Someone who publishes a fix and runs it at once must not be shown the setting that they have just changed. */
function isOlderThanRun(definitions: PublishedDefinitions, readAtMs: number, run: Run, nowMs: number): boolean {
  const startedAtMs = run.startedAtMs ?? 0;
  return readAtMs <= startedAtMs && startedAtMs <= nowMs && flowNamed(definitions, run.flow)?.etag !== run.flowETag;
}
