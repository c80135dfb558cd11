import { expect, it } from "vitest";
import { trivialFlow } from "../../src/rules/trivial-flow.js";
import { checkScript } from "../support/definitions.js";

const check = ({ source = "", middle = "select(mapColumn(a, b = c))", sink = "" }) =>
  checkScript(trivialFlow, `source(${source}) ~> s\ns ${middle} ~> m\nm sink(${sink}) ~> k`);

it("finds a flow that only renames", () => {
  expect(check({ sink: "format: 'parquet'" })).toMatchObject([{ title: "Replace `LoadSales` with a Copy activity" }]);
});

it.each([
  { middle: "derive(a = 1)" },
  { middle: "select(mapColumn(each(match(type == 'string'))))" },
  { source: "format: 'cdm'" },
  { source: "enableCdc: true" },
  { sink: "format: 'delta'" },
  { sink: "store: 'cache'" },
  { sink: "partitionBy('key', 0, year)" },
])("leaves %j alone, which Copy cannot do", (parts) => {
  expect(check(parts)).toEqual([]);
});
