import { createEmulator } from "emulate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startHttpServer } from "../../src/runtime/http-server.js";
import { createSlack } from "../../src/slack/create-slack.js";
import { BOT_SCOPES } from "../../src/slack/scopes.js";
import { notice } from "../../templates/document.js";
import { captureLog } from "./harness.js";

// A second opinion: the stand-in in sandbox/ and the client could share a misreading of Slack's API.

const TOKEN = "xoxb-emulated";
let emulator;
let slack;
let channel;
let userId;

async function api(method, args = {}) {
  const headers = { authorization: `Bearer ${TOKEN}` };
  const response = await fetch(`${emulator.url}/api/${method}`, {
    method: "POST",
    headers,
    body: new URLSearchParams(args),
  });
  return response.json();
}

beforeAll(async () => {
  const { log } = captureLog();
  const placeholder = await startHttpServer({ host: "127.0.0.1", port: 0, routes: [], log });
  await placeholder.close();
  const { port } = placeholder;
  const tokens = [{ token: TOKEN, user: "bot", scopes: BOT_SCOPES.map(({ scope }) => scope) }];
  emulator = await createEmulator({
    service: "slack",
    port,
    baseUrl: `http://127.0.0.1:${port}`,
    seed: { slack: { strict_scopes: true, users: [{ name: "bot" }], channels: [{ name: "loads" }], tokens } },
  });
  slack = createSlack({ botToken: TOKEN, apiUrl: `${emulator.url}/api/` }, log, { speedUp: 100 });
  channel = (await api("conversations.list")).channels.find(({ name }) => name === "loads").id;
  userId = (await slack.identity()).botUserId;
});
afterAll(() => emulator.close());

test("a post and its reply can be found, updated and linked to, with the manifest's scopes", async () => {
  const sinceMs = Date.now();
  const parent = await slack.post({ channel, document: notice("Parent."), key: "parent" });
  const reply = await slack.post({ channel, threadTs: parent.ts, document: notice("Reply."), key: "reply" });
  await slack.update(parent, notice("Changed."));
  expect(await slack.findPost({ channel, key: "parent", sinceMs })).toEqual(parent);
  expect(await slack.findPost({ channel, threadTs: parent.ts, key: "reply", sinceMs })).toEqual(reply);
  expect(await slack.threadParent(parent)).toMatchObject({ text: "Changed.", blocks: [{ type: "section" }] });
  expect(await slack.permalink(reply)).toContain(reply.ts.replace(".", ""));
  await expect(slack.postEphemeral({ channel, userId, document: notice("Only you.") })).resolves.toBeUndefined();
});

test("a form opens once for each trigger and can be updated, and the App Home is published", async () => {
  const view = { type: "modal", title: { type: "plain_text", text: "Scale" }, blocks: [] };
  const { trigger_id } = await api("views.generateTriggerId", { user_id: userId });
  await slack.updateView(await slack.openView(trigger_id, view), view);
  await expect(slack.openView(trigger_id, view)).rejects.toMatchObject({ code: "exchanged_trigger_id" });
  await expect(slack.publishHome(userId, notice("Home."))).resolves.toBeUndefined();
});

test("users, channels and refusals are understood", async () => {
  expect(await slack.user(userId)).toMatchObject({ id: userId, isMember: true });
  expect(await slack.channel(channel)).toMatchObject({ name: "loads", isMember: true });
  await expect(slack.post({ channel: "C0NOWHERE", document: notice("Lost.") })).rejects.toMatchObject({
    nextStep: expect.stringContaining("/invite"),
  });
});
