import { expect, it } from "vitest";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { riskyBroadcast } from "../../src/rules/risky-broadcast.js";
import { checkScript } from "../support/definitions.js";
import { defined, evenStage, findingOf, runOf } from "../support/rules.js";

const script = (join, right = "source()") =>
  `source() ~> orders\n${right} ~> rates\norders, rates ${join} ~> priced\npriced sink() ~> sales`;
const TIMEOUT = {
  code: "DF-Executor-BroadcastTimeout",
  message: "Job failed due to reason: at Sink 'sales': Broadcast join timeout error",
};
const failed = (spec) => runOf({ error: TIMEOUT, ...spec });

it.each([
  ["join(a == b, broadcast: 'both')", "source()", "both sides"],
  ["lookup(a == b, broadcast: 'left')", "source()", "its main stream"],
  ["lookup(a == b, broadcast: 'right')", "orders aggregate(groupBy(a))", "the aggregate `rates`"],
  ["join(a == b, broadcast: 'right')", "source(query: 'select * from x join y on 1 = 1')", "a query"],
])("finds %s of %s in a definition", (join, right, why) => {
  expect(checkScript(riskyBroadcast, script(join, right))).toMatchObject([
    { stream: "priced", evidence: expect.stringContaining(why) },
  ]);
});

it.each([
  ["join(a == b, broadcast: 'right')", "source()"],
  ["join(a == b && c > d, broadcast: 'both')", "source()"],
  ["lookup(a == b, broadcast: 'auto')", "orders aggregate(groupBy(a))"],
  ["lookup(a == b, broadcast: 'right')", "orders aggregate(n = count())"],
])("leaves %s of %s alone", (join, right) => {
  expect(checkScript(riskyBroadcast, script(join, right))).toEqual([]);
});

it("answers a timeout from the run alone, and first", () => {
  const [first] = diagnose(failed()).findings;
  expect(first).toMatchObject({ rule: "risky-broadcast", severity: "high", fix: expect.stringContaining("`Off`") });
});

it("blames the fixed broadcast before the sink where the error surfaced", () => {
  const twoJoins = `${script("join(a == b, broadcast: 'right')")}\npriced, rates join(a == b) ~> unrelated`;
  expect(findingOf("risky-broadcast", failed(), defined(twoJoins)).stream).toBe("priced");
});

it("never turns off the broadcast of a non-equi join", () => {
  const { title, fix } = findingOf("risky-broadcast", failed(), defined(script("join(a > b, broadcast: 'right')")));
  expect(title).toBe("Shrink the side that `priced` must broadcast");
  expect(fix).not.toMatch(/\boff\b/i);
});

it("finds a side that the run measured as large", () => {
  const sources = (rows) => [{ name: "orders" }, { name: "rates", rows }];
  const run = (rows) =>
    runOf({ sinks: [{ name: "sales", sources: sources(rows), stages: [evenStage(["priced"], 300)] }] });
  const options = defined(script("join(a == b, broadcast: 'right')"));
  expect(findingOf("risky-broadcast", run(40_000_000), options).evidence).toContain("40,000,000 rows");
  expect(findingOf("risky-broadcast", run(400), options)).toBeUndefined();
});
