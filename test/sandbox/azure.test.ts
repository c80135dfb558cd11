import { afterAll, expect, test } from "vitest";
import { azureProblemOf } from "../../src/azure/azure-errors.js";
import { hoursAgo, NOW_MS, startLiveAzure } from "../support/live-azure.js";

const azure = await startLiveAzure();
const remote = azure.newFactory();
const CALL = { action: "query", resourceId: remote.id, permission: "none" };
const DAY = { lastUpdatedAfter: new Date(hoursAgo(24)), lastUpdatedBefore: new Date(NOW_MS) };

afterAll(() => azure.sandbox.close());

function query(body, { version = "2018-06-01", settings } = {}) {
  const url = `${remote.id}/queryPipelineRuns?api-version=${version}`;
  return azure.connect({}, { settings }).azure.request(CALL, { method: "POST", url, body });
}

test.each([
  ["no dates", {}, {}, "BadRequest"],
  ["an unknown field", { ...DAY, top: 1 }, {}, "BadRequest"],
  [
    "an activity's operand",
    { ...DAY, filters: [{ operand: "ActivityType", operator: "In", values: ["x"] }] },
    {},
    "BadRequest",
  ],
  ["a made-up token for the next page", { ...DAY, continuationToken: "2" }, {}, "BadRequest"],
  ["another API version", DAY, { version: "2020-12-01" }, "InvalidApiVersionParameter"],
  ["a wrong token", DAY, { settings: { accessToken: "wrong" } }, "InvalidAuthenticationToken"],
  [
    "Synapse's token",
    DAY,
    { settings: { accessToken: azure.sandbox.settings.synapseAccessToken } },
    "InvalidAuthenticationTokenAudience",
  ],
])("refuses %s", async (_, body, options, code) => {
  expect(await query(body, options).catch(azureProblemOf)).toMatchObject({ code });
});

test("selects on the last update, and gives the oldest first unless asked", async () => {
  remote.addRun({ pipeline: "short", startedAtMs: hoursAgo(2) });
  remote.addRun({ pipeline: "long", startedAtMs: hoursAgo(30), endedAtMs: hoursAgo(1) });
  remote.addRun({ pipeline: "old", startedAtMs: hoursAgo(26) });
  expect((await query(DAY)).body.value.map((run) => run.pipelineName)).toEqual(["long", "short"]);
});
