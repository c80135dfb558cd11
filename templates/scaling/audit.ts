import type { ScalingEvent } from "../../src/model/scaling.js";
import { plural, quote } from "../../src/model/wording.js";
import { type Document, notice, type Part, prose, type Text, withoutMarks } from "../document.js";

export interface Audit {
  /** Newest first. */
  events: ScalingEvent[];
  hasMore: boolean;
  planId: number | null;
  database: string | null;
  slashCommand: string;
}

export function auditDocument({ events, hasMore, planId, database, slashCommand }: Audit): Document {
  const subject = planId !== null ? ` for plan ${planId}` : database !== null ? ` for ${quote(database)}` : "";
  if (events.length === 0) return notice(`The audit trail has no steps${subject}.`);
  const summary = `${hasMore ? "The last" : "The audit trail has"} ${plural(events.length, "step")}${subject}, oldest first.`;
  const parts: Part[] = [
    { type: "paragraph", text: { bold: prose(summary) } },
    { type: "list", items: events.toReversed().map(eventLine) },
  ];
  if (hasMore && planId === null) {
    parts.push({
      type: "note",
      text: prose(`${quote(`${slashCommand} scale audit <id>`)} shows the steps of any one plan.`),
    });
  }
  return { summary: withoutMarks(summary), parts };
}

function eventLine({ atMs, userId, text, detail }: ScalingEvent): Text {
  return [{ atMs }, " · ", userId ? [{ mention: userId }, " · "] : [], prose(text), detail ? ` (${detail})` : []];
}
