import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePortalLink, studioRunUrl } from "../../src/parse/portal-link.js";
import { parseResourceId } from "../../src/parse/resource-id.js";
import { describeWithPublicData, publicDataPath } from "../support/public-data.js";

const RUN = "aaaaaaaa-2222-4333-8444-555555555555";
const factory = parseResourceId("/subscriptions/s/resourceGroups/rg(1)/providers/Microsoft.DataFactory/factories/adf");
const workspace = parseResourceId("/subscriptions/s/resourceGroups/rg/providers/Microsoft.Synapse/workspaces/syn");

test.each([factory, workspace])("reads its own link to a $kind, however it arrives", (resource) => {
  const url = studioRunUrl(resource, RUN);
  const wrapped = `https://scanner.example/?url=${encodeURIComponent(url)}&data=1`;
  for (const link of [url, `<${url}|the run>`, wrapped, url.replace(RUN, RUN.toUpperCase())]) {
    expect(parsePortalLink(link)).toEqual({ factory: resource, pipelineRunId: RUN, pipeline: null, flow: null });
  }
});

test("reads the name in a link to an authoring page", () => {
  const link = (page) => parsePortalLink(`https://adf.azure.com/en/authoring/${page}?factory=${factory.id}`);
  expect(link("pipeline/Load%20sales")).toMatchObject({ pipeline: "Load sales", flow: null });
  expect(link("dataflow/df_sales")).toMatchObject({ pipeline: null, flow: "df_sales" });
});

test("a link that names nothing is no portal link, whatever it holds", () => {
  fc.assert(fc.property(fc.string(), (text) => parsePortalLink(`https://example.com/%e0%${text}`) === null));
});

describeWithPublicData("known link shapes", () => {
  test("each gives its run and its factory", () => {
    const links = JSON.parse(readFileSync(publicDataPath("alerts/10-portal-links.json"), "utf8")).map(parsePortalLink);
    expect(links.map((link) => link.factory.kind)).toEqual(["factory", "factory", "factory", "synapse"]);
    for (const link of links) expect(link.pipelineRunId).toBe("11111111-2222-4333-8444-555555555555");
  });
});
