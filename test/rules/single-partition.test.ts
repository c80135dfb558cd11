import { expect, it } from "vitest";
import { singlePartition } from "../../src/rules/single-partition.js";
import { checkScript } from "../support/definitions.js";

const check = (rest) => checkScript(singlePartition, `source() ~> s\n${rest}`);

it("names the step and its setting", () => {
  expect(check("s derive(a = 1, partitionBy('hash', 1)) ~> tagged")).toMatchObject([
    {
      stream: "tagged",
      severity: "high",
      phase: "transform",
      fix: expect.stringContaining("Use current partitioning"),
    },
  ]);
});

it("is only info on a stream known to be tiny", () => {
  expect(check("s aggregate(n = count(), partitionBy('hash', 1)) ~> total")).toMatchObject([{ severity: "info" }]);
});

it("says what a sorted stream or an upsert may lose", () => {
  expect(check("s sort(asc(a, true), partitionBy('hash', 1)) ~> sorted")[0].fix).toContain("one sorted file");
  expect(check("s sink(upsertable: true, partitionBy('hash', 1)) ~> k")).toMatchObject([
    { phase: "write", fix: expect.stringContaining("deadlocks") },
  ]);
});

it.each([
  "s sink(partitionFileNames:['a.csv'], partitionBy('hash', 1)) ~> k",
  "s derive(partitionBy('hash', 10, id)) ~> d",
  "s derive(partitionBy('hash', ($n), id)) ~> d",
  "source(partitionBy('external', 1)) ~> sap",
])("leaves %s alone", (script) => {
  expect(check(script)).toEqual([]);
});
