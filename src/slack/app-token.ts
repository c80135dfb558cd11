import { WebClient } from "@slack/web-api";
import type { Logger } from "pino";
import type { SlackSettings } from "../model/settings.js";
import { explainSlackError } from "./errors.js";
import { clientOptions } from "./sdk-options.js";

/** Asks for a socket's address and leaves it unused, so that no event is drawn away from a running bot. */
export async function tryAppToken(appToken: string, settings: SlackSettings, log: Logger): Promise<void> {
  try {
    await new WebClient(appToken, clientOptions(settings, log, {})).apps.connections.open();
  } catch (error) {
    throw explainSlackError(error, { method: "apps.connections.open" });
  }
}
