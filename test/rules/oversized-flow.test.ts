import { expect, it } from "vitest";
import { oversizedFlow } from "../../src/rules/oversized-flow.js";
import { checkScript } from "../support/definitions.js";

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const chain = (steps) => `source() ~> s0\n${lines(steps - 1, (n) => `s${n} derive() ~> s${n + 1}`)}`;
const streams = (count, derived = "1") =>
  lines(count, (n) => `source() ~> s${n} s${n} derive(a = ${derived}) ~> d${n} d${n} sink() ~> k${n}`);

it("finds more than 50 steps", () => {
  expect(checkScript(oversizedFlow, chain(50))).toEqual([]);
  expect(checkScript(oversizedFlow, chain(51))).toMatchObject([{ evidence: expect.stringContaining("51 steps") }]);
});

it("finds more than 3 streams that share nothing", () => {
  expect(checkScript(oversizedFlow, streams(3))).toEqual([]);
  expect(checkScript(oversizedFlow, streams(4))).toMatchObject([{ evidence: expect.stringContaining("4 streams") }]);
});

it("counts streams that read one cache as joined", () => {
  expect(
    checkScript(oversizedFlow, `source() ~> r r sink(store: 'cache') ~> rates\n${streams(4, "rates#output().a")}`),
  ).toEqual([]);
});
