import { expect, it } from "vitest";
import { crossJoin } from "../../src/rules/cross-join.js";
import { checkScript } from "../support/definitions.js";

const SIDES = "source(output(id as long, day as date)) ~> l\nsource(output(key as long)) ~> r";
const check = (rest) => checkScript(crossJoin, `${SIDES}\n${rest}`);

it.each([
  ["l, r join(true(), joinType:'cross') ~> j", "high"],
  ["l, r join(id == key || true(), joinType:'cross') ~> j", "high"],
  ["l, r join(id == 1 && key == 1, joinType:'inner') ~> j", "high"],
  ["l, r join(id == day, joinType:'left') ~> j", "high"],
  ["l, r lookup(l@id == l@day) ~> j", "high"],
  ["l derive(one = 1) ~> a\nr derive(uno = 1) ~> b\na, b join(one == uno) ~> j", "high"],
  ["l, r join(id > key, joinType:'cross') ~> j", "medium"],
  ["source(limit: 12) ~> months\nl, months join(true(), joinType:'cross') ~> j", "low"],
  ["l, r join(id == key, joinType:'cross') ~> j", "info"],
])("finds %s", (script, severity) => {
  expect(check(script)).toMatchObject([{ stream: "j", severity }]);
});

it.each([
  "l, r join(id == key && day == 1) ~> j",
  "l, r join(id > key, broadcast: 'right') ~> j",
  "l, r exists(byName($a) == byName($b)) ~> j",
  "l, r join(fuzzyCompare(id, key, 70.00), matchType:'fuzzy') ~> j",
  "r aggregate(top = max(key)) ~> a\na derive(next = top + 1) ~> one\nl, one join(true(), joinType:'cross') ~> j",
  "source(query: (concat('select max(', $key, ') from t'))) ~> one\nl, one join(1 == 1, joinType:'cross') ~> j",
  "l exists(true()) ~> unfinished",
])("leaves %s alone", (script) => {
  expect(check(script)).toEqual([]);
});
