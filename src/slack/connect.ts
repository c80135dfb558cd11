import { setTimeout as sleep } from "node:timers/promises";
import { App } from "@slack/bolt";
import type { Logger } from "pino";
import { UserError } from "../model/errors.js";
import type { SlackSettings } from "../model/settings.js";
import { SECOND_MS } from "../model/time.js";
import type { Route } from "../runtime/http-server.js";
import { createSlack } from "./create-slack.js";
import { createDispatcher } from "./dispatcher.js";
import { SlackRefusal } from "./errors.js";
import { eventsRoute } from "./events-route.js";
import { keepTrying } from "./keep-trying.js";
import { clientOptions, type SlackTuning, sdkLogger } from "./sdk-options.js";
import type { BotIdentity, Slack } from "./slack.js";
import { openSocket, type Socket } from "./socket.js";

export interface SlackConnection {
  /** Register listeners on it before `start`. */
  app: App;
  slack: Slack;
  /** For our HTTP server. Empty in Socket Mode. */
  routes: Route[];
  /** Fails only when Slack refuses a token. When Slack is down it returns, and goes on trying in the background. */
  start(): Promise<void>;
  /** Takes no new work, and waits for the listeners in flight. `slack` still works afterwards. */
  stop(): Promise<void>;
  isConnected(): boolean;
}

/** Slack waits three seconds, and the answer has to travel. */
const ACKNOWLEDGE_BY_MS = 2500;
const START_WAIT_MS = 10 * SECOND_MS;
/** A replaced socket stays open for the acknowledgements that it still owes. */
const HANDOVER_MS = 3 * SECOND_MS;
const MIN_SOCKET_LIFE_MS = SECOND_MS;

export function connectSlack(settings: SlackSettings, log: Logger, tuning: SlackTuning = {}): SlackConnection {
  const { botToken, appToken, signingSecret } = settings;
  const speedUp = tuning.speedUp ?? 1;
  const slack = createSlack(settings, log, tuning);
  if (!appToken && !signingSecret) {
    throw new UserError(
      "The bot has no way to hear from Slack.",
      "Set `SLACK_APP_TOKEN` for Socket Mode, or `SLACK_SIGNING_SECRET` for HTTP.",
    );
  }
  const stopping = new AbortController();
  const { signal } = stopping;
  const sockets = new Set<Socket>();
  let identity: BotIdentity | null = null;

  const app = new App({
    // The dispatcher feeds the app, from either transport.
    receiver: { init() {}, async start() {}, async stop() {} },
    authorize: async () => ({ botToken: botToken ?? "", botId: identity?.botId, botUserId: identity?.botUserId }),
    deferInitialization: true,
    convoStore: false,
    logger: sdkLogger(log),
    clientOptions: clientOptions(settings, log, tuning),
  });
  app.error(async (error) => log.error({ err: error.original ?? error }, "A Slack listener failed"));
  const dispatcher = createDispatcher({
    app,
    log,
    acknowledgeByMs: tuning.acknowledgeByMs ?? ACKNOWLEDGE_BY_MS,
    speedUp,
    trustResponseUrl: slack.trustResponseUrl,
    identify,
  });

  async function identify(): Promise<void> {
    identity ??= await slack.identity();
  }

  async function connect(): Promise<void> {
    await identify();
    if (!appToken || signal.aborted) return;
    const socket = await openSocket(appToken, clientOptions(settings, log, tuning), dispatcher, signal);
    if (signal.aborted) return socket.close();
    sockets.add(socket);
    log.info("Connected to Slack over Socket Mode");
    void replaceWhenDue(socket);
  }

  async function replaceWhenDue(socket: Socket): Promise<void> {
    await Promise.all([socket.needsReplacing, pause(MIN_SOCKET_LIFE_MS / speedUp)]);
    await keepTrying(connect, { signal, speedUp, onFailure: reportFailure });
    await pause(HANDOVER_MS / speedUp);
    if (signal.aborted) return;
    await socket.close();
    sockets.delete(socket);
  }

  function pause(durationMs: number): Promise<unknown> {
    return sleep(durationMs, null, { signal, ref: false }).catch(() => null);
  }

  function reportFailure(error: unknown): void {
    log[error instanceof SlackRefusal ? "error" : "warn"]({ err: error }, "Cannot connect to Slack: trying again");
  }

  async function stop(): Promise<void> {
    stopping.abort();
    await dispatcher.close();
    await Promise.all([...sockets].map((socket) => socket.close()));
    await dispatcher.drain();
  }

  return {
    app,
    slack,
    routes: !appToken && signingSecret ? [eventsRoute(signingSecret, dispatcher, log)] : [],
    async start() {
      await app.init();
      let isStarted = false;
      const firstFailure = await new Promise<unknown>((resolve) => {
        function onFailure(error: unknown): void {
          if (isStarted || !(error instanceof SlackRefusal)) reportFailure(error);
          resolve(error);
        }
        void keepTrying(connect, { signal, speedUp, onFailure }).then(resolve);
        void pause(START_WAIT_MS).then(resolve);
      });
      isStarted = true;
      if (!(firstFailure instanceof SlackRefusal)) return;
      await stop();
      throw firstFailure;
    },
    stop,
    isConnected: () =>
      !signal.aborted && identity !== null && (!appToken || [...sockets].some((socket) => socket.isOpen())),
  };
}
