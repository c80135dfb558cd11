import type { App } from "@slack/bolt";
import { z } from "zod";
import { type Arrival, receiveDeletion, receiveMessage } from "../../src/features/alerts/intake.js";
import type { Services } from "../../src/features/services.js";
import { readSlackMessage, timeOfTs } from "../../src/parse/alerts/slack-message.js";

/** Other subtypes are joins, topic changes and the like. */
const SPOKEN_SUBTYPES = [undefined, "bot_message", "file_share", "thread_broadcast", "me_message"];

const eventSchema = z.object({
  channel: z.string(),
  subtype: z.string().optional().catch(undefined),
  ts: z.string().catch("0"),
  deleted_ts: z.string().optional().catch(undefined),
  message: z.unknown().optional(),
});

/** Slack is acknowledged only once the listener has saved the alert, and sends the event again if it throws. */
export function listenForAlerts(app: App, services: Services): void {
  app.event("message", ({ event, context }) => receive(services, event, context));
  app.event("app_mention", ({ event, context }) => receive(services, event, context));
}

async function receive(services: Services, json: unknown, bot: Arrival["bot"]): Promise<void> {
  const event = eventSchema.safeParse(json).data;
  if (!event) return;
  const { channel, subtype, deleted_ts: deletedTs } = event;
  if (deletedTs) return receiveDeletion(services, channel, deletedTs);
  const isEdit = subtype === "message_changed";
  const message = readSlackMessage(isEdit ? event.message : json);
  if (!message || !SPOKEN_SUBTYPES.includes(message.subtype)) return;
  await receiveMessage(services, { channel, message, editedAtMs: isEdit ? timeOfTs(event.ts) : null, bot });
}
