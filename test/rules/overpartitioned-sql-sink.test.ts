import { describe, expect, it } from "vitest";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { defined, evenStage, findingOf, salesRun, salesScript } from "../support/rules.js";

const run = (count, spec = {}) =>
  salesRun({ sink: { store: "sqlserver", format: "table" }, write: evenStage(["sales"], 600, { count }), ...spec });

describe("overpartitioned-sql-sink", () => {
  it("asks for fewer writers, and not for more cores beside it", () => {
    expect(diagnose(run(2000)).findings).toMatchObject([
      { rule: "overpartitioned-sql-sink", title: "Write to `sales` from 4 partitions instead of 2,000" },
    ]);
  });
  it("is less sure of Spark's default until many write at once", () => {
    expect(findingOf("overpartitioned-sql-sink", run(200))?.severity).toBe("medium");
    expect(findingOf("overpartitioned-sql-sink", run(100))).toBeUndefined();
    expect(findingOf("overpartitioned-sql-sink", run(200, { coreCount: 80 }))?.fix).toContain("with 8 partitions");
  });
  it("is silent on files and on a staged load", () => {
    expect(findingOf("overpartitioned-sql-sink", run(2000, { sink: {} }))).toBeUndefined();
    expect(
      findingOf("overpartitioned-sql-sink", run(2000), defined(salesScript({ sink: "staged: true" }))),
    ).toBeUndefined();
  });
});
