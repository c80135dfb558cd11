import { describe, expect, it } from "vitest";
import { partitions } from "../../sandbox/example/run-output.js";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { defined, findingOf, MILLION, runOf, salesRun } from "../support/rules.js";

const error = { code: "DF-Executor-OutOfMemoryError", message: "Out of memory" };
const broadcastError = { code: "DF-Executor-OutOfMemorySparkBroadcastError", message: "Too large" };
const join = (condition) =>
  `source() ~> a\nsource() ~> b\na, b join(${condition}, broadcast: 'right') ~> joined\njoined sink() ~> out`;

describe("memory-pressure", () => {
  it("comes before a finding that saves more, and names the next size", () => {
    const { findings } = diagnose(salesRun({ error, startupMs: 300_000, coreCount: 32 }));
    expect(findings.map(({ rule }) => rule)).toEqual(["memory-pressure", "cold-start"]);
    expect(findings.map(({ mendsFailure }) => mendsFailure)).toEqual([true, false]);
    expect(findings[0]?.fix).toContain("Choose 48 cores");
  });
  it("mends skew rather than adding cores", () => {
    const transform = {
      ms: 100_000,
      partitionTimesMs: partitions(8, 1000, 100_000),
      partitionRows: partitions(8, 1000, MILLION),
    };
    expect(findingOf("memory-pressure", salesRun({ error, transform }))).toMatchObject({
      stream: "totals",
      fix: expect.stringContaining("Round robin"),
    });
  });
  it("turns a fixed broadcast off, and is the only one to say so", () => {
    const { findings } = diagnose(runOf({ error: broadcastError }), defined(join("a@id == b@id")));
    expect(findings).toMatchObject([
      { rule: "memory-pressure", stream: "joined", fix: expect.stringContaining("`Off`") },
    ]);
  });
  it("keeps the broadcast that a non-equi join needs", () => {
    expect(
      findingOf("memory-pressure", runOf({ error: broadcastError }), defined(join("a@id > b@id")))?.fix,
    ).not.toContain("`Off`");
  });
  it("computes shuffle partitions from the bytes read", () => {
    expect(findingOf("memory-pressure", salesRun({ error, read: { bytesRead: 500e9 } }))?.title).toBe(
      "Raise the shuffle partitions to 400",
    );
  });
  it("asks for no size past the largest, and is silent on other failures", () => {
    expect(findingOf("memory-pressure", runOf({ error, coreCount: 272 }))?.fix).toContain("No larger cluster exists");
    expect(findingOf("memory-pressure", runOf({ error: { message: "Login failed for user" } }))).toBeUndefined();
  });
});
