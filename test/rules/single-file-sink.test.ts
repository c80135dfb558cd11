import { expect, it } from "vitest";
import { singleFileSink } from "../../src/rules/single-file-sink.js";
import { checkScript } from "../support/definitions.js";

const check = (settings, source = "") =>
  checkScript(singleFileSink, `source(${source}) ~> s\ns sink(${settings}) ~> sinkSales`);

it("names the sink, its setting and its file", () => {
  expect(check("partitionFileNames:['sales.csv'], partitionBy('hash', 1)")).toMatchObject([
    {
      severity: "high",
      title: "Stop writing `sinkSales` to a single file",
      evidence: expect.stringContaining("`Output to single file` (`sales.csv`)"),
      fix: expect.stringContaining("Use current partitioning"),
    },
  ]);
});

it("finds a computed name, and a sink with no partitioning", () => {
  expect(check("partitionFileNames:[($name)]")).toHaveLength(1);
});

it("is only info for a few rows", () => {
  expect(check("partitionFileNames:['a.csv']", "limit: 100")).toMatchObject([{ severity: "info" }]);
});

it.each([
  "",
  "partitionFileNames:[]",
  "partitionBy('hash', 1)",
  "partitionFileNames:['a', 'b'], partitionBy('roundRobin', 2)",
])("leaves sink(%s) alone", (settings) => {
  expect(check(settings)).toEqual([]);
});

it("doubts that an aggregate's rows are many", () => {
  const script = "source() ~> s\ns aggregate(groupBy(month)) ~> a\na sink(partitionFileNames:['a.csv']) ~> k";
  expect(checkScript(singleFileSink, script)).toMatchObject([
    { severity: "low", fix: expect.stringContaining("a few thousand") },
  ]);
});
