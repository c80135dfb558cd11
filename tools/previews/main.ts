// Drives the real bot through the sandbox and draws each reply: all of them into previews/, and the README's into
// docs/images/.

import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { CHANNELS, USERS } from "../../sandbox/slack/cast.js";
import type { Match } from "../../sandbox/slack/wait.js";
import { setStage } from "../../src/cli/demo/stage.js";
import { DAY_MS, HOUR_MS } from "../../src/model/time.js";
import { AWKWARD_RUNS, addAwkwardRuns } from "./awkward-runs.js";
import { openCamera } from "./camera.js";

const IN_README = ["diagnose-df_load_sales", "summary", "scale"];
const START_MS = Date.UTC(2026, 11, 21, 9);
const FLOWS = [
  "load_sales",
  "load_order_lines",
  "extract_orders",
  "score_customers",
  "join_clicks",
  "refresh_rates",
  "load_region",
  "build_inventory",
  "clean_products",
  "load_events",
];
const COMMANDS = {
  help: "help",
  "unknown-command": "diagnos df_load_sales",
  "most-in-need": "diagnose",
  "mistyped-name": "diagnose df_lod_sales",
  runs: "runs",
  compare: "compare df_score_customers",
  lint: "lint",
  summary: "summary",
  "scale-refused": "scale sales to S12 for 2h",
  "scale-list-empty": "scale list",
};

process.env.TZ = "UTC";
rmSync("previews", { recursive: true, force: true });
const stage = await setStage({ startMs: START_MS, file: { slack: { commandsPerUserPerMinute: 1000 } } });
const { slack, clock, factory } = stage;
const camera = await openCamera(new Date(START_MS));

function shoot(name: string, ...shown: { blocks: object[] }[]): Promise<void> {
  return camera.shoot(`previews/${name}.png`, shown);
}

async function shootDiagnosis(target: string): Promise<void> {
  const name = `diagnose-${target.slice(0, 30)}`;
  const reply = await slack.ask(`diagnose ${target}`);
  await shoot(name, reply);
  await shoot(`${name}-details`, await (await slack.click(reply, /^Details/)).reply());
}

async function shootPost(name: string, text: string, match: Match): Promise<void> {
  await slack.command(text, { channel: CHANNELS.other });
  await shoot(name, await slack.waitForPost(CHANNELS.other, match));
}

async function shootAlerts(): Promise<void> {
  const text = `Pipeline run ${factory.runs.findLast(({ status }) => status === "Failed")?.runId} has failed.`;
  const first = await slack.waitForReply(await slack.post({ text }));
  await shoot("alert", first, await slack.waitForReply(await slack.post({ text })));
  await shootPost("watch", "watch", /fail/i);
  await shootPost("mute", "mute df_load_sales 2h", /df_load_sales/);
  await shoot("summary-schedule", await slack.ask("summary schedule"));
}

async function shootScaling(): Promise<void> {
  await shoot("home-empty", await slack.openHome());
  await shoot("scale-form", await (await slack.command("scale")).form(/Database/));
  await shootPost("scale-around", "scale sales to S4 around pl_load_order_lines", /Scale/);
  await slack.command("scale sales to S3 for 2h");
  const request = await slack.waitForPost(CHANNELS.general, /Scale/);
  await shoot("scale", request);
  await slack.click(request, "Approve", { user: USERS.approver });
  await slack.waitForReply(request, /is now at/);
  await shoot("home", await slack.openHome());
  await shoot("scale-list", await slack.ask("scale list"));
  clock.skip(2 * HOUR_MS);
  await slack.waitForReply(request, /restored/);
  await shoot("scale-finished", request, ...slack.thread(request));
  await shoot("scale-audit", await slack.ask("scale audit"));
}

try {
  for (const [name, text] of Object.entries(COMMANDS)) await shoot(name, await slack.ask(text));
  for (const flow of FLOWS) await shootDiagnosis(`df_${flow}`);
  await shootAlerts();
  await shootScaling();

  addAwkwardRuns(factory, clock.nowMs());
  for (const pipeline of Object.keys(AWKWARD_RUNS)) await shootDiagnosis(pipeline);
  await shoot("runs-awkward", await slack.ask("runs"));
  clock.skip(60 * DAY_MS);
  await shoot("empty", await slack.ask("runs"), await slack.ask("summary"));

  mkdirSync("docs/images", { recursive: true });
  for (const name of IN_README) copyFileSync(`previews/${name}.png`, `docs/images/${name}.png`);
} finally {
  await camera.close();
  await stage.close();
}
