import { expect, test } from "vitest";
import { isSameResource, parseResourceId } from "../../src/parse/resource-id.js";

const GROUP = "/subscriptions/sub/resourceGroups/rg/providers";

test.each([
  ["Microsoft.DataFactory/factories/adf", "factory", null, "adf"],
  ["Microsoft.Synapse/workspaces/syn", "synapse", null, "syn"],
  ["Microsoft.Sql/servers/sql/databases/Sales DB", "sql-database", "sql", "Sales DB"],
  ["Microsoft.Synapse/workspaces/syn/sqlPools/dw", "sql-pool", "syn", "dw"],
])("reads %s in any letter case", (path, kind, parent, name) => {
  const id = `${GROUP}/${path}`;
  expect(parseResourceId(` ${id}/ `)).toEqual({ kind, id, subscriptionId: "sub", resourceGroup: "rg", parent, name });
  expect(parseResourceId(id.toUpperCase())?.kind).toBe(kind);
  expect(isSameResource(id, `${id.toUpperCase().slice(1)}/`)).toBe(true);
  expect(isSameResource(id, `${id}2`)).toBe(false);
});

test.each([
  "",
  `${GROUP}/Microsoft.Sql/servers/sql`,
  `${GROUP}/Microsoft.Storage/storageAccounts/lake`,
  `${GROUP}/Microsoft.DataFactory/factories/adf/pipelines/pl`,
  `${GROUP}/Microsoft.DataFactory/factories/..`,
  `${GROUP}/Microsoft.DataFactory/factories/adf?x=1`,
])("refuses %j", (text) => {
  expect(parseResourceId(text)).toBeNull();
});
