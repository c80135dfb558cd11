import { SocketModeReceiver } from "@slack/bolt";
import type { WebClientOptions } from "@slack/web-api";
import { SECOND_MS } from "../model/time.js";
import type { Dispatcher } from "./dispatcher.js";
import { explainSlackError, unavailable } from "./errors.js";

export interface Socket {
  isOpen(): boolean;
  /** Resolves when Slack announces the end of this connection, or when it ends. */
  needsReplacing: Promise<void>;
  close(): Promise<void>;
}

interface Envelope {
  body?: Record<string, unknown>;
  retry_num?: number;
  retry_reason?: string;
  ack(response?: unknown): Promise<void>;
}

const SUBJECT = { method: "apps.connections.open" };
const HELLO_TIMEOUT_MS = 30 * SECOND_MS;
const PONG_TIMEOUT_MS = 15 * SECOND_MS;

/** One Socket Mode connection. The SDK's own reconnection is off: it ends in an unhandled rejection during an outage. */
export async function openSocket(
  appToken: string,
  clientOptions: WebClientOptions,
  dispatcher: Dispatcher,
  signal: AbortSignal,
): Promise<Socket> {
  const { client } = new SocketModeReceiver({
    appToken,
    logger: clientOptions.logger,
    autoReconnectEnabled: false,
    clientPingTimeout: PONG_TIMEOUT_MS,
    installerOptions: { clientOptions },
  });
  let hasEnded = false;
  const needsReplacing = new Promise<void>((resolve) => {
    client.once("disconnected", () => {
      hasEnded = true;
      resolve();
    });
    // Warned of a refresh, the SDK would hang up at once. We go on serving until the next connection is open.
    const [readFrame] = client.listeners("ws_message");
    client.removeAllListeners("ws_message").on("ws_message", (frame: unknown, ...rest: unknown[]) => {
      if (isRefreshWarning(frame)) resolve();
      else readFrame?.(frame, ...rest);
    });
  });
  client.removeAllListeners("slack_event").on("slack_event", ({ body, retry_num, retry_reason, ack }: Envelope) => {
    if (!body) return;
    void dispatcher.dispatch({ body, retryNum: retry_num || undefined, retryReason: retry_reason, acknowledge: ack });
  });

  async function close(): Promise<void> {
    if (!hasEnded) await client.disconnect();
  }

  const giveUp = setTimeout(close, HELLO_TIMEOUT_MS);
  signal.addEventListener("abort", close);
  try {
    await client.start();
  } catch (error) {
    throw hasEnded ? unavailable(SUBJECT, "the socket did not open") : explainSlackError(error, SUBJECT);
  } finally {
    clearTimeout(giveUp);
    signal.removeEventListener("abort", close);
  }
  return { isOpen: () => !hasEnded, needsReplacing, close };
}

function isRefreshWarning(frame: unknown): boolean {
  if (typeof frame !== "string" || !frame.includes('"disconnect"')) return false;
  try {
    const { type, reason } = JSON.parse(frame);
    return type === "disconnect" && (reason === "warning" || reason === "refresh_requested");
  } catch {
    return false;
  }
}
