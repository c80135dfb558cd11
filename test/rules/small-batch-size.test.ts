import { expect, it } from "vitest";
import { smallBatchSize } from "../../src/rules/small-batch-size.js";
import { checkScript } from "../support/definitions.js";

const check = (size, type = "AzureSqlTable") =>
  checkScript(smallBatchSize, `source() ~> s\ns sink(batchSize: ${size}) ~> k`, { stores: { k: type } });

it("counts the round trips of a sink", () => {
  expect(check(50)).toMatchObject([{ stream: "k", phase: "write", evidence: expect.stringContaining("20,000") }]);
});

it("finds a source too", () => {
  expect(checkScript(smallBatchSize, "source(format: 'table', batchSize: 10) ~> s")).toMatchObject([{ phase: "read" }]);
});

it("allows Cosmos DB smaller batches", () => {
  expect([check(50, "CosmosDbSqlApiCollection").length, check(5, "CosmosDbSqlApiCollection").length]).toEqual([0, 1]);
});

it("leaves the default, a large size, an expression and a service's own limit alone", () => {
  expect([check(0), check(500), check("($n)"), check(10, "DynamicsEntity")]).toEqual([[], [], [], []]);
});
