import type { Logger } from "pino";
import { isOtherVersion } from "../../analysis/etag.js";
import { flowNamed } from "../../analysis/references.js";
import { isUnserved } from "../../azure/azure-errors.js";
import type { Factory } from "../../azure/factory.js";
import type { Definitions } from "../../model/definitions.js";
import { messageOf } from "../../model/errors.js";
import type { Run } from "../../model/run.js";
import { type Clock, HOUR_MS, MINUTE_MS } from "../../model/time.js";

/** Azure bills each definition read, so they are kept until a run shows that they have changed, or this long. */
const KEEP_MS = 6 * HOUR_MS;
const RETRY_MS = 10 * MINUTE_MS;

export interface KnownDefinitions {
  /** Null when they cannot be read. */
  current(): Promise<Definitions | null>;
  /** Null also when the flow has been published again since the run, as its settings then say little of that run. */
  asOf(run: Run): Promise<Definitions | null>;
}

export function knownDefinitions(factory: Factory, clock: Clock, log: Logger): KnownDefinitions {
  let known: { definitions: Definitions | null; readAtMs: number } | null = null;
  let lacksLists = false;

  async function read(): Promise<Definitions | null> {
    lacksLists = false;
    const definitions = await factory.definitions().catch((error) => {
      lacksLists = isUnserved(error);
      log.warn({ factory: factory.name, reason: messageOf(error) }, "Collection could not list the definitions");
      return null;
    });
    known = { definitions, readAtMs: clock.nowMs() };
    return definitions;
  }

  async function current(): Promise<Definitions | null> {
    const isFresh = known && clock.nowMs() - known.readAtMs < (known.definitions ? KEEP_MS : RETRY_MS);
    return known && isFresh ? known.definitions : read();
  }

  return {
    current,
    async asOf(run) {
      const definitions = await current();
      if (lacksLists) {
        const own = await factory.definitionsFor(run, { parentRunId: null }).catch(() => null);
        return own && fits(own, run) ? own : null;
      }
      if (!definitions || fits(definitions, run)) return definitions;
      const newer = (run.startedAtMs ?? 0) >= (known?.readAtMs ?? 0) ? await read() : null;
      return newer && fits(newer, run) ? newer : null;
    },
  };
}

function fits(definitions: Definitions, run: Run): boolean {
  const flow = flowNamed(definitions, run.flow);
  return run.flow === null || (flow !== null && !isOtherVersion(flow.etag, run.flowETag));
}
