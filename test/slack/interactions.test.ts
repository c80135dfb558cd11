import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CHANNELS, USERS } from "../../sandbox/slack/cast.js";
import { notice } from "../../templates/document.js";
import { openConnection } from "./harness.js";

const plain = (text) => ({ type: "plain_text", text });
const BUTTONS = {
  type: "buttons",
  buttons: [
    { label: "More", action: "more", value: "7" },
    { label: "Open", url: "https://example.com/run" },
  ],
};
const FORM = {
  type: "modal",
  callback_id: "form",
  title: plain("Scale"),
  submit: plain("Send"),
  blocks: [
    { type: "input", block_id: "hours", label: plain("Hours"), element: { type: "plain_text_input", action_id: "a" } },
  ],
};

describe.each(["socket", "http"])("over %s", (transport) => {
  let bot;
  let sandbox;
  const clicks = [];

  beforeAll(async () => {
    bot = await openConnection(transport);
    sandbox = bot.sandbox;
    const { app, slack } = bot;
    app.command("/dataflow", async ({ ack, command }) => {
      await ack(command.text === "quick" ? "At once." : undefined);
      if (command.text === "form") await slack.openView(command.trigger_id, FORM);
      else await slack.respond(command.response_url, notice(`You said ${command.text}.`, BUTTONS));
    });
    app.action("more", async ({ ack, body, action }) => {
      clicks.push(body);
      await ack();
      if (body.response_url)
        await slack.respond(body.response_url, notice("Seen."), action.value === "7" ? "in-channel" : "replace");
    });
    app.view("form", ({ ack, view }) =>
      ack(
        view.state.values.hours.a.value === "2" ? undefined : { response_action: "errors", errors: { hours: "No." } },
      ),
    );
    app.shortcut("diagnose", async ({ ack, shortcut }) => {
      await ack();
      await slack.respond(shortcut.response_url, notice(`About ${shortcut.message.text}`));
    });
    app.event("app_home_opened", ({ event }) => slack.publishHome(event.user, notice("Nothing is raised.", BUTTONS)));
    app.event("app_mention", async ({ event }) => {
      const parent = await slack.threadParent({ channel: event.channel, ts: event.thread_ts });
      await slack.post({ channel: event.channel, threadTs: event.thread_ts, document: notice(`Under ${parent.text}`) });
    });
    await bot.start();
  });
  afterAll(() => bot.close());

  test("a command is answered privately, also where the bot is not a member", async () => {
    const reply = await sandbox.ask("<!channel> & co", { channel: CHANNELS.hidden });
    expect(reply.text).toBe("You said <!channel> & co.\n\n[ More ]  [ Open ]");
    expect(reply).toMatchObject({ visibleTo: USERS.engineer, notified: [], links: ["https://example.com/run"] });
  });

  test("an acknowledgement can carry the reply", async () => {
    const exchange = await sandbox.command("quick");
    expect((await exchange.reply("At once")).text).toBe("At once.");
  });

  test("a click on a private reply carries no message, and sharing leaves the reply alone", async () => {
    const reply = await sandbox.ask("hello");
    const shared = await (await sandbox.click(reply, "More")).reply();
    expect(clicks.at(-1).container.is_ephemeral).toBe(true);
    expect(clicks.at(-1)).not.toHaveProperty("message");
    expect(sandbox.messages()).toContain(shared);
    expect(reply.updates).toBe(0);
  });

  test("a click can replace the message in the channel", async () => {
    await bot.slack.post({ channel: CHANNELS.other, document: notice("Approve?", BUTTONS) });
    const message = await sandbox.waitForPost(CHANNELS.other);
    await (await sandbox.click(message, "More", { user: USERS.approver, value: "8" })).reply();
    expect(clicks.at(-1)).toMatchObject({ user: { id: USERS.approver }, message: { ts: message.ts } });
    expect(message.text).toBe("Seen.");
  });

  test("a link button is acknowledged with no listener", async () => {
    expect((await sandbox.click(await sandbox.ask("hello"), "Open")).acknowledgement).toEqual({});
  });

  test("a form stays open with its errors, and closes when it is accepted", async () => {
    const form = await (await sandbox.command("form")).form();
    expect((await sandbox.submit(form, { Hours: "many" })).errors).toEqual({ hours: "No." });
    expect(form.isOpen).toBe(true);
    expect((await sandbox.submit(form, { Hours: 2 })).errors).toEqual({});
    expect(form.isOpen).toBe(false);
  });

  test("a mention and the shortcut reach the message that they are about", async () => {
    const alert = await sandbox.post({ text: "the alert" });
    await sandbox.mention("why?", { thread: alert });
    expect((await sandbox.waitForReply(alert)).text).toBe("Under the alert");
    expect((await (await sandbox.shortcut(alert)).reply()).text).toBe("About the alert");
  });

  test("the App Home is published, and its clicks have no channel", async () => {
    const home = await sandbox.openHome();
    expect(home.text).toContain("Nothing is raised.");
    await sandbox.click(home, "More");
    expect(clicks.at(-1).view.type).toBe("home");
    expect(clicks.at(-1)).not.toHaveProperty("channel");
  });
});
