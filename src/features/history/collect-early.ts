import { inBackground } from "../../azure/background.js";
import { type Factory, MONITORING_LAG_MS, type PipelineRunQuery } from "../../azure/factory.js";
import { MINUTE_MS } from "../../model/time.js";
import { ledgerOf } from "../../store/history/collection.js";
import type { CollectionServices } from "./collector.js";
import { collectionJobOf } from "./jobs.js";

/**
 * Has some ended runs collected now rather than at the next turn. Azure bills each record listed, so this suits a
 * narrow query that mostly finds nothing. It reads one page and moves no mark: the timed turn still sees every run.
 */
export async function collectEarly(
  { store, clock }: Pick<CollectionServices, "store" | "clock">,
  factory: Factory,
  wanted: Omit<PipelineRunQuery, "updated">,
): Promise<void> {
  const nowMs = clock.nowMs();
  const updated = { fromMs: nowMs - MONITORING_LAG_MS, untilMs: nowMs + MINUTE_MS };
  const newCount = await inBackground(async () => {
    for await (const page of factory.pipelineRuns({ ...wanted, updated })) {
      return ledgerOf(store.db, factory.id).note(page, nowMs);
    }
    return 0;
  });
  if (newCount > 0) await store.jobs.wake(collectionJobOf(factory));
}
