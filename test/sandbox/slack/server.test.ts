import { WebClient } from "@slack/web-api";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CHANNELS, SECRETS } from "../../../sandbox/slack/cast.js";
import { startSlackSandbox } from "../../../sandbox/slack/server.js";
import { clientOptions } from "../../../src/slack/sdk-options.js";
import { captureLog, openConnection } from "../../slack/harness.js";

const plain = (text) => ({ type: "plain_text", text });
const size = { type: "static_select", action_id: "pick", options: [{ text: plain("Small"), value: "S3" }] };
const view = {
  type: "modal",
  callback_id: "form",
  title: plain("Scale"),
  submit: plain("Send"),
  blocks: [{ type: "input", block_id: "size", label: plain("Size"), element: size }],
};
let nowMs = Date.now();
let bot;
let sandbox;
let client;

beforeAll(async () => {
  sandbox = await startSlackSandbox({ clock: { nowMs: () => nowMs } });
  bot = await openConnection("socket", { sandbox });
  client = new WebClient(SECRETS.botToken, clientOptions(sandbox.settings(), captureLog().log, {}));
  bot.app.command("/dataflow", ({ ack, command }) => ack({ trigger: command.trigger_id, url: command.response_url }));
  bot.app.view("form", ({ ack, view: { state } }) => ack(state));
  await bot.start();
});
afterAll(() => bot.close());

test("a trigger opens one form, and only in time", async () => {
  const [first, second] = [await sandbox.command(""), await sandbox.command("")];
  const open = ({ acknowledgement }) => client.views.open({ trigger_id: acknowledgement.trigger, view });
  await open(first);
  await expect(open(first)).rejects.toThrow("exchanged_trigger_id");
  const { deadlineMs } = sandbox.rules;
  sandbox.rules.deadlineMs = 0;
  await expect(open(second)).rejects.toThrow("expired_trigger_id");
  sandbox.rules.deadlineMs = deadlineMs;
});

test("a form takes only what a user could enter", async () => {
  const exchange = await sandbox.command("");
  await client.views.open({ trigger_id: exchange.acknowledgement.trigger, view });
  const form = await exchange.form();
  await expect(sandbox.submit(form)).rejects.toThrow('"Size" must be filled in.');
  await expect(sandbox.submit(form, { Size: "Huge" })).rejects.toThrow('"Huge" is not among Small.');
  await expect(sandbox.submit(form, { Size: "S3", Colour: "red" })).rejects.toThrow("no field called Colour");
  const { acknowledgement } = await sandbox.submit(form, { Size: "Small" });
  expect(acknowledgement.values.size.pick.selected_option.value).toBe("S3");
});

test("a response address expires after 30 minutes", async () => {
  const { url } = (await sandbox.command("")).acknowledgement;
  nowMs += 31 * 60_000;
  const response = await fetch(url, { method: "POST", body: '{"text":"Late"}' });
  expect([response.status, await response.text()]).toEqual([404, "expired_url"]);
});

test("invalid blocks, another app's message and the wrong kind of token are refused", async () => {
  const channel = CHANNELS.alerts;
  const blocks = [{ type: "header", text: plain("x".repeat(151)) }];
  await expect(client.chat.postMessage({ channel, text: "a", blocks })).rejects.toThrow("invalid_blocks");
  const { ts } = await sandbox.post({ text: "alert" });
  await expect(client.chat.update({ channel, ts, text: "b" })).rejects.toThrow("cant_update_message");
  await expect(client.apps.connections.open()).rejects.toThrow("not_allowed_token_type");
});

test("the bot hears nothing from a channel that it is not in", async () => {
  expect((await sandbox.post({ text: "alert", channel: CHANNELS.notJoined })).isAcknowledged).toBe(false);
  expect((await sandbox.post({ text: "alert", channel: CHANNELS.private })).isAcknowledged).toBe(true);
});
