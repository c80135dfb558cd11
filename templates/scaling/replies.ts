import type { Plan } from "../../src/model/scaling.js";
import { formatUtc, quote } from "../../src/model/wording.js";
import { type Document, notice } from "../document.js";

// What the person who typed or clicked is told in private. The channel sees the request itself change.

export function requestedReply({ id }: Plan): Document {
  return notice(`Plan ${id} is posted in the channel. Nothing changes until it is approved there.`);
}

export function approvedReply({ id, database, size, window, isDryRun }: Plan, nowMs: number): Document {
  if (isDryRun) return notice(`You approved plan ${id} as a dry run, so ${quote(database)} will not be changed.`);
  const when = window && window.fromMs > nowMs ? `at ${formatUtc(window.fromMs)}` : "now";
  return notice(`You approved plan ${id}. ${quote(database)} starts going to ${size} ${when}.`);
}

export function rejectedReply({ id }: Plan): Document {
  return notice(`You rejected plan ${id}. Nothing was changed.`);
}

export function cancelledReply({ id, database, fromSize, status, timing, isDryRun }: Plan): Document {
  if (status !== "active" || isDryRun) return notice(`Plan ${id} is cancelled.`);
  const when = timing.kind === "around" ? "as soon as the pipeline is not running" : "now";
  return notice(
    `Plan ${id} is cancelled. ${quote(database)} goes back to ${fromSize} ${when}, unless another plan holds it up.`,
  );
}
