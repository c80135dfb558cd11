import { startSlackSandbox } from "../../sandbox/slack/server.js";
import { startHttpServer } from "../../src/runtime/http-server.js";
import { createLogger } from "../../src/runtime/logger.js";
import { connectSlack } from "../../src/slack/connect.js";

export function captureLog(secrets = []) {
  const lines = [];
  const log = createLogger({ level: "debug", secrets, destination: { write: (line) => lines.push(JSON.parse(line)) } });
  return { log, lines };
}

/** A Bolt app with no listeners yet, wired to a stand-in Slack. */
export async function openConnection(transport, { sandbox = null, settings = {}, tuning = {} } = {}) {
  const workspace = sandbox ?? (await startSlackSandbox());
  const { log, lines } = captureLog();
  const connection = connectSlack({ ...workspace.settings(transport), ...settings }, log, {
    speedUp: 100,
    acknowledgeByMs: 60_000,
    ...tuning,
  });
  const server = await startHttpServer({ host: "127.0.0.1", port: 0, routes: connection.routes, log });
  if (transport === "http") workspace.deliverTo(server.port);
  return {
    ...connection,
    sandbox: workspace,
    lines,
    port: server.port,
    async close() {
      await connection.stop();
      await workspace.close();
      await server.close();
    },
  };
}
