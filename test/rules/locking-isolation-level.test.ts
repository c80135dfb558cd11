import { expect, it } from "vitest";
import { lockingIsolationLevel } from "../../src/rules/locking-isolation-level.js";
import { checkScript } from "../support/definitions.js";

const check = (level) => checkScript(lockingIsolationLevel, `source(isolationLevel: ${level}) ~> s`);

it.each([
  ["'READ_COMMITTED'", "low"],
  ["'REPEATABLE_READ'", "medium"],
  ["'SERIALIZABLE'", "medium"],
])("finds %s, and warns of dirty reads", (level, severity) => {
  expect(check(level)).toMatchObject([{ stream: "s", severity, fix: expect.stringContaining("dirty reads") }]);
});

it.each(["'READ_UNCOMMITTED'", "'NONE'", "($level)"])("leaves %s alone", (level) => {
  expect(check(level)).toEqual([]);
});
