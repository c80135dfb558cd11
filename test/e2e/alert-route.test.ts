import { afterAll, beforeAll, beforeEach, expect, it } from "vitest";
import { azureMonitorRoutes, MAX_BODY_BYTES, REQUESTS_PER_MINUTE } from "../../handlers/routes/azure-monitor.js";
import { ALERT_BOT, CHANNELS, USERS } from "../../sandbox/slack/cast.js";
import { MINUTE_MS } from "../../src/model/time.js";
import {
  FULL_DIAGNOSIS,
  IDS,
  linkTo,
  monitorBody,
  postToRoute,
  startAlertBot,
  WEBHOOK_SECRET,
} from "../support/alerts.js";

let bot;
let seen;
beforeAll(async () => {
  const alerts = { channels: [CHANNELS.alerts], webhookChannel: CHANNELS.other, senders: [ALERT_BOT.appId] };
  bot = await startAlertBot({ file: { alerts }, transport: "http" });
});
beforeEach(async () => {
  await bot.startAfresh();
  seen = bot.slack.messages(CHANNELS.other).length;
});
afterAll(() => bot.stop());

const body = (id, more = {}) => monitorBody({ id, atMs: bot.clock.nowMs(), pipeline: "pl_sales", ...more });

async function posts() {
  await bot.settle();
  return bot.slack.messages(CHANNELS.other).slice(seen);
}

it("posts one diagnosis for an alert, however often it is sent, and counts the next", async () => {
  const run = bot.flow("sales").fail();
  const bearer = { query: "", headers: { authorization: `Bearer ${WEBHOOK_SECRET}` } };
  const escaped = { query: `?token=${encodeURIComponent(WEBHOOK_SECRET)}` };
  const statuses = [];
  for (const [alert, options] of [
    [body("a")],
    [`\ufeff${JSON.stringify(body("A"))}`, bearer],
    [body("a", { condition: "Resolved" }), escaped],
    [body("b")],
  ]) {
    statuses.push((await (await postToRoute(bot, alert, options)).json()).status);
  }
  expect(statuses).toEqual(["accepted", "duplicate", "ignored", "accepted"]);
  const [post, ...rest] = await posts();
  expect(rest).toEqual([]);
  expect(post.text).toMatch(new RegExp(`Repeated 1 time[^]*${run.runId}[^]*Azure Monitor raised`));
});

it("posts once about an outage, however many alerts wait for it to end", async () => {
  bot.flow("sales").fail();
  const end = bot.azure.inject({ status: 503, times: Number.POSITIVE_INFINITY });
  for (const id of ["f", "g", "h"]) {
    await postToRoute(bot, body(id));
    await bot.settle();
    for (let tries = 0; tries < 2; tries++) await bot.skip(MINUTE_MS);
  }
  expect((await posts()).map(({ text }) => text)).toEqual([expect.stringContaining("keep trying")]);
  end();
  await bot.skip(MINUTE_MS);
  expect((await posts()).filter(({ text }) => text.includes(FULL_DIAGNOSIS))).toHaveLength(1);
});

it("says nothing of a factory that its channel may not see", async () => {
  bot.flow("sales", { factory: bot.factories.payroll }).fail();
  expect((await postToRoute(bot, body("c", { factoryId: IDS.payroll }))).status).toBe(202);
  expect(await posts()).toEqual([]);
});

it("refuses a wrong secret and a wrong body, and saves nothing", async () => {
  const answers = await Promise.all([
    postToRoute(bot, body("d"), { query: "" }),
    postToRoute(bot, body("d"), { query: `?token=${WEBHOOK_SECRET.slice(0, -1)}` }),
    postToRoute(bot, "{"),
    postToRoute(bot, { schemaId: "AzureMonitorMetricAlert" }),
    postToRoute(bot, { ...body("d"), padding: "x".repeat(MAX_BODY_BYTES) }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([401, 401, 400, 400, 413]);
  expect(await answers[3].text()).toContain("Turn on the common alert schema");
  expect(await bot.db.selectFrom("alerts").select("id").execute()).toEqual([]);
  expect(JSON.stringify(bot.logs)).not.toContain(WEBHOOK_SECRET);
});

it("limits the rate, without letting wrong secrets use up the allowance", async () => {
  const resolved = body("e", { condition: "Resolved" });
  async function lastOfBurst(options) {
    for (let count = 0; count < REQUESTS_PER_MINUTE; count++) await (await postToRoute(bot, resolved, options)).text();
    return postToRoute(bot, resolved, options);
  }
  expect((await lastOfBurst({ query: "?token=wrong" })).status).toBe(429);
  expect((await postToRoute(bot, resolved)).status).toBe(202);
  const limited = await lastOfBurst();
  expect([limited.status, limited.headers.has("retry-after")]).toEqual([429, true]);
  bot.clock.skip(MINUTE_MS);
  expect((await postToRoute(bot, resolved)).status).toBe(202);
});

it("does not exist until a secret is set", () => {
  const { settings } = bot.services;
  const alerts = { ...settings.alerts, webhook: null };
  expect(azureMonitorRoutes({ ...bot.services, settings: { ...settings, alerts } })).toEqual([]);
});

it("answers in the channel only the senders that are listed", async () => {
  const text = `Failed ${linkTo(bot.flow("sales").fail())}`;
  expect(await bot.repliesTo({ text, user: USERS.engineer })).toEqual([]);
  expect(await bot.repliesTo({ text, subtype: "bot_message", bot_id: "B0OTHER", app_id: "A0OTHER" })).toEqual([]);
  expect(await bot.repliesTo({ text })).toHaveLength(1);
});
