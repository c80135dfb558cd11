import { expect, it } from "vitest";
import { unpartitionedWindow } from "../../src/rules/unpartitioned-window.js";
import { checkScript } from "../support/definitions.js";

const check = (args, before = "s derive(dummy = 1)") =>
  checkScript(unpartitionedWindow, `source() ~> s\n${before} ~> d\nd window(${args}) ~> w`);

it.each([
  ["asc(a, true), n = rowNumber()", "Surrogate Key"],
  ["over(dummy), asc(a, true), n = denseRank()", "`Dense` ticked"],
  ["over(all = 1), n = rank()", "Rank transformation"],
  ["over(1), total = sum(a)", "add a column"],
])("fits its advice to window(%s)", (args, advice) => {
  expect(check(args)).toMatchObject([{ stream: "w", fix: expect.stringContaining(advice) }]);
});

it("follows a constant through a renaming, but not through a union", () => {
  expect(check("over(all)", "s derive(dummy = 1) ~> c\nc select(mapColumn(all = dummy))")).toHaveLength(1);
  expect(check("over(origin)", "s derive(origin = 1) ~> a\ns derive(origin = 2) ~> b\na, b union()")).toEqual([]);
});

it("leaves a real key, a computed one and a tiny stream alone", () => {
  expect([
    check("over(dummy, id)"),
    check("over(byName($key))"),
    check("n = rank()", "s aggregate(n = count())"),
  ]).toEqual([[], [], []]);
});
