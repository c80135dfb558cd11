import { afterEach, beforeEach, expect, test } from "vitest";
import { addExampleDatabase, EXAMPLE_DATABASE_ID } from "../../sandbox/azure/databases/add-database.js";
import { permissionsRoute } from "../../sandbox/azure/permissions.js";
import { EXAMPLE_FACTORY_ID, EXAMPLE_WORKSPACE_ID } from "../../sandbox/example/factory.js";
import { CHANNELS, GROUPS, SECRETS, USERS } from "../../sandbox/slack/cast.js";
import { startExampleSandbox } from "../support/bot.js";
import { runCli } from "../support/cli.js";
import { createTestDatabase, describeWithPostgres } from "../support/store.js";

const SOUND = {
  factories: { prod: { id: EXAMPLE_FACTORY_ID }, synapse: { id: EXAMPLE_WORKSPACE_ID } },
  alerts: { channels: [CHANNELS.alerts] },
  scaling: {
    approvers: [USERS.approver, GROUPS.approvers],
    databases: { sales: { id: EXAMPLE_DATABASE_ID, maxSize: "S6" } },
  },
};

let sandbox;
let database;
let deniedActions;
beforeEach(async () => {
  sandbox = await startExampleSandbox();
  database = addExampleDatabase(sandbox.azure);
  deniedActions = [];
  sandbox.azure.addRoutes([permissionsRoute(() => deniedActions)]);
});
afterEach(() => sandbox.close());

async function check(file, env = {}) {
  const { exitCode, stdout, stderr } = await runCli(["check", "--format", "json"], { sandbox, file, env });
  const unwell = JSON.parse(stdout).checks.filter(({ status }) => status !== "ok");
  const mends = Object.fromEntries(unwell.map(({ name, detail, mend }) => [name, `${detail} ${mend}`]));
  return { exitCode, mends, output: stdout + stderr };
}

test("a sound set-up passes, and nothing is changed or posted", async () => {
  const { exitCode, stdout } = await runCli(["check"], { sandbox, file: SOUND });
  expect(stdout).toMatch(/^Ready to serve\.\n/);
  expect(stdout).toContain("OK Database sales. At S2, and may be raised to S6.");
  expect(stdout).toContain("OK Workspace synapse: activity runs.");
  expect(exitCode).toBe(0);
  expect(database.size).toBe("S2");
  expect(sandbox.azure.requests.filter(({ method }) => method === "PATCH")).toEqual([]);
  expect(sandbox.slack.messages(CHANNELS.alerts)).toEqual([]);
});

test("each missing scope, invitation and permission gets its own mend", async () => {
  sandbox.slack.scopes.delete("app_mentions:read");
  sandbox.azure.deny(/queryactivityruns/i);
  sandbox.azure.deny("factories/datasets/read");
  deniedActions.push("Microsoft.Sql/*/write");
  const { exitCode, mends } = await check({
    factories: { prod: SOUND.factories.prod, gone: { id: `${EXAMPLE_FACTORY_ID}-gone` } },
    alerts: { channels: [CHANNELS.notJoined] },
    scaling: { approvers: [USERS.guest], databases: { sales: { id: EXAMPLE_DATABASE_ID, maxSize: "P2" } } },
  });
  expect(exitCode).toBe(1);
  expect(mends).toMatchObject({
    "Slack scopes": expect.stringMatching(/add `app_mentions:read`, and reinstall/),
    [`Channel ${CHANNELS.notJoined}`]: expect.stringContaining("/invite"),
    [`Approver ${USERS.guest}`]: expect.stringContaining("cannot approve"),
    "Factory prod: activity runs": expect.stringMatching(/queryactivityruns\/action/i),
    "Factory prod: definitions": expect.stringContaining("datasets/read"),
    "Factory gone: pipeline runs": expect.stringContaining("Check the subscription, resource group and name"),
    "Database sales": expect.stringContaining("scaling.databases.sales.maxSize"),
    "Database sales: resizing": expect.stringContaining("azure-role-scale.json"),
  });
  expect(mends).not.toHaveProperty("Factory prod: pipeline runs");
});

test("each refused token is named, and none is printed", async () => {
  const env = { SLACK_BOT_TOKEN: "xoxb-hunter2", SLACK_APP_TOKEN: "xapp-hunter2", AZURE_ACCESS_TOKEN: "hunter2-azure" };
  const { mends, output } = await check(SOUND, env);
  expect(mends).toMatchObject({
    "Slack bot token": expect.stringContaining("SLACK_BOT_TOKEN"),
    "Slack connection": expect.stringContaining("connections:write"),
    "Factory prod: pipeline runs": expect.stringContaining("AZURE_ACCESS_TOKEN"),
  });
  expect(output).not.toContain("hunter2");
});

test("Azure is still checked before Slack is set up, and a misspelt variable is pointed out", async () => {
  const { mends } = await check(SOUND, { SLACK_BOT_TOKEN: "", SLACK_APP_TOKEN: "", SLACK_BOT_TOKN: SECRETS.botToken });
  expect(Object.keys(mends)).toEqual(["Settings", "Slack bot token", "Slack connection"]);
  expect(mends.Settings).toContain("Did you mean `SLACK_BOT_TOKEN`?");
});

describeWithPostgres("PostgreSQL", () => {
  test("is tried without creating anything, and a wrong name is a problem", async () => {
    const server = await createTestDatabase();
    expect((await check(SOUND, { DATABASE_URL: server.url })).mends).toEqual({});
    expect(await server.query("select 1 from pg_tables where schemaname in ('public', 'pgboss')")).toEqual([]);
    await server.drop();
    expect((await check(SOUND, { DATABASE_URL: server.url })).mends.Store).toContain("DATABASE_URL");
  });
});
