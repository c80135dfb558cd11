import { byNewestStart, type PipelineRun } from "../../model/run.js";
import { readPipelineRun } from "../../parse/runs/pipeline-run.js";
import type { Page } from "./factory-api.js";

/** Fewer runs than this may be in order by chance. */
const RUNS_TO_TELL_ORDER = 5;
/** A run that was queued for long may stand out of line in a list that is otherwise in order. */
const SHARE_OUT_OF_LINE = 0.2;
const MAX_HELD_RUNS = 10_000;

/**
 * Passes pages on as they come when Azure sends the newest first, as it was asked to. Otherwise the latest run may be
 * on any page, so they are all read and sorted.
 */
export async function* newestFirst(pages: AsyncIterable<Page>): AsyncGenerator<PipelineRun[]> {
  let held: PipelineRun[] = [];
  let isInOrder = false;
  for await (const page of pages) {
    held = held.concat(page.items.flatMap((item) => readPipelineRun(item) ?? []));
    isInOrder ||= isDescending(held);
    if (!isInOrder && !page.isLast && held.length < MAX_HELD_RUNS) continue;
    yield held.sort(byNewestStart);
    held = [];
  }
}

function isDescending(runs: readonly PipelineRun[]): boolean {
  const startsMs = runs.flatMap((run) => run.startedAtMs ?? []);
  const rises = startsMs.filter((atMs, index) => atMs > (startsMs[index - 1] ?? atMs)).length;
  return startsMs.length >= RUNS_TO_TELL_ORDER && rises < SHARE_OUT_OF_LINE * (startsMs.length - 1);
}
