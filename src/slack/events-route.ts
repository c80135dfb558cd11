import type { IncomingMessage } from "node:http";
import { isValidSlackRequest } from "@slack/bolt";
import type { Logger } from "pino";
import { HttpError, type Route, readBody, sendJson, sendText } from "../runtime/http-server.js";
import type { Dispatcher } from "./dispatcher.js";

/** A click carries its whole message or view, URL-encoded. */
const MAX_BODY_BYTES = 4 * 1024 * 1024;
const REFUSALS = {
  failed: { status: 500, text: "The bot could not handle this. Its log has the cause." },
  unhandled: { status: 404, text: "The bot has no handler for this." },
  stopping: { status: 503, text: "The bot is stopping." },
};

/** Commands, clicks and events over signed HTTP. */
export function eventsRoute(signingSecret: string, dispatcher: Dispatcher, log: Logger): Route {
  return {
    method: "POST",
    path: "/slack/events",
    async handle(request, response) {
      const text = (await readBody(request, MAX_BODY_BYTES)).toString();
      const headers = {
        "x-slack-signature": header(request, "x-slack-signature") ?? "",
        "x-slack-request-timestamp": Number(header(request, "x-slack-request-timestamp")),
      };
      // Slack does not sign its check of our certificate.
      if (new URLSearchParams(text.slice(0, 200)).get("ssl_check") === "1") return sendText(response, 200, "");
      if (!isValidSlackRequest({ signingSecret, body: text, headers })) {
        log.warn(
          "Refused a request with a wrong or old signature: check SLACK_SIGNING_SECRET and this machine's clock",
        );
        throw new HttpError(401, "The signature is wrong, or more than five minutes old.");
      }
      const body = parseBody(text, header(request, "content-type") ?? "");
      if (body.type === "url_verification") return sendJson(response, 200, { challenge: body.challenge });
      const outcome = await dispatcher.dispatch({
        body,
        retryNum: Number(header(request, "x-slack-retry-num")) || undefined,
        retryReason: header(request, "x-slack-retry-reason"),
        acknowledge(answer) {
          if (typeof answer === "object") sendJson(response, 200, answer);
          else sendText(response, 200, typeof answer === "string" ? answer : "");
        },
      });
      if (outcome !== "acknowledged") throw new HttpError(REFUSALS[outcome].status, REFUSALS[outcome].text);
    },
  };
}

function header(request: IncomingMessage, name: string): string | undefined {
  return request.headers[name]?.toString();
}

function parseBody(text: string, contentType: string): Record<string, unknown> {
  const form = contentType.startsWith("application/x-www-form-urlencoded") ? new URLSearchParams(text) : null;
  if (form && !form.has("payload")) return Object.fromEntries(form);
  try {
    return { ...JSON.parse(form?.get("payload") ?? text) };
  } catch {
    throw new HttpError(400, "The body is not valid JSON.");
  }
}
