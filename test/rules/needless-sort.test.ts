import { expect, it } from "vitest";
import { needlessSort } from "../../src/rules/needless-sort.js";
import { checkScript } from "../support/definitions.js";

const check = (rest) =>
  checkScript(needlessSort, `source() ~> s source() ~> r\ns sort(asc(a, true)) ~> sorted\n${rest}`);

it.each([
  ["sorted, r join(a == b) ~> next", "needs no sorted input"],
  ["sorted derive(x = 1) ~> d\nd aggregate(groupBy(a), n = count()) ~> next", "rearranges"],
  ["sorted sort(desc(b, true)) ~> next", "rearranges"],
  ["sorted sink(format: 'table') ~> next", "keeps no order"],
])("finds a sort before %s", (rest, why) => {
  expect(check(rest)).toMatchObject([{ stream: "sorted", evidence: expect.stringContaining(why) }]);
});

it.each([
  "sorted aggregate(groupBy(a), each(match(true()), $$ = first($$))) ~> latest",
  "sorted keyGenerate(output(id as long)) ~> numbered",
  "sorted sink(format: 'delimited', partitionBy('hash', 1)) ~> file",
  "sorted, r join(a == b) ~> j\nsorted sink(format: 'parquet') ~> file",
  "",
])("leaves a sort before %j alone", (rest) => {
  expect(check(rest)).toEqual([]);
});
