import { expect, it } from "vitest";
import { overpartitionedSqlSource } from "../../src/rules/overpartitioned-sql-source.js";
import { checkScript } from "../support/definitions.js";

const check = (count, type = "AzureSqlTable") =>
  checkScript(overpartitionedSqlSource, `source(partitionBy('external', ${count})) ~> s`, { stores: { s: type } });

it("finds more than twice the suggested number", () => {
  expect(check(11)).toMatchObject([{ stream: "s", evidence: expect.stringContaining("11 partitions") }]);
});

it("leaves fewer, an expression and another kind of store alone", () => {
  expect([check(10), check("($n)"), check(32, "SapOdpResource")]).toEqual([[], [], []]);
});
