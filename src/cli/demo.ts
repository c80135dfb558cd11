import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { addExampleDatabase, EXAMPLE_DATABASE_ID } from "../../sandbox/azure/databases/add-database.js";
import { addExampleFactory, EXAMPLE_FACTORY_ID, EXAMPLE_WORKSPACE_ID } from "../../sandbox/example/factory.js";
import { createSkippingClock, startSandbox } from "../../sandbox/sandbox.js";
import { CHANNELS, USERS } from "../../sandbox/slack/cast.js";
import { isBackfilled } from "../features/history/jobs.js";
import { createLogger } from "../runtime/logger.js";
import type { Bot } from "./bot.js";
import { playScene } from "./demo/scenes.js";
import { createTranscript } from "./demo/transcript.js";
import { warn } from "./report-error.js";
import { startSandboxBot } from "./sandbox-bot.js";

const POLL_MS = 100;

const SETTINGS = {
  factories: { prod: { id: EXAMPLE_FACTORY_ID }, synapse: { id: EXAMPLE_WORKSPACE_ID } },
  alerts: { channels: [CHANNELS.alerts] },
  scaling: {
    approvers: [USERS.approver],
    databases: { sales: { id: EXAMPLE_DATABASE_ID, maxSize: "S6", linkedServices: ["ls_sql_sales"] } },
  },
};

export async function runDemo(words: string[], { format }: { format: "text" | "slack" }): Promise<number> {
  warn("Starting the bot against local stand-ins for Azure and Slack. All the data is synthetic.");
  const dataDir = mkdtempSync(join(tmpdir(), "dataflow-demo-"));
  process.once("exit", () => rmSync(dataDir, { recursive: true, force: true })).once("SIGINT", () => process.exit(130));

  const clock = createSkippingClock();
  const sandbox = await startSandbox({ clock });
  let bot: Bot | undefined;
  try {
    const { factory } = addExampleFactory(sandbox.azure, clock.nowMs());
    const database = addExampleDatabase(sandbox.azure, { changeMs: 0 });
    bot = await startSandboxBot(sandbox, {
      file: SETTINGS,
      environment: { DATAFLOW_DATA_DIR: dataDir },
      log: createLogger({ level: "error", secrets: [] }),
    });
    while (!(await isBackfilled(bot.services))) await sleep(POLL_MS);

    const transcript = createTranscript(format);
    await playScene(words.join(" "), { slack: sandbox.slack, clock, factory, database, transcript });
    transcript.end();
    return 0;
  } finally {
    await bot?.stop();
    await sandbox.close();
  }
}
