import { describe, expect, it } from "vitest";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { findingOf, salesRun } from "../support/rules.js";

describe("slow-file-listing", () => {
  it.each([
    ["outside the sink's time", { otherMs: 310_000 }],
    ["inside the sink's time", { sink: { writeMs: 305_000 } }],
    ["inside the source's stage", { read: { ms: 310_000 } }],
  ])("counts listing once, as reading, when it lies %s", (_, spec) => {
    const { phases, findings } = diagnose(
      salesRun({ source: { detailsMs: { pathResolutionDuration: 300_000 } }, ...spec }),
    );
    expect(phases.readMs).toBe(310_000);
    expect(findings).toMatchObject([{ rule: "slow-file-listing", stream: "orders", estimatedSavingMs: 292_000 }]);
  });
  it("is silent on the few seconds that any source takes", () => {
    expect(
      findingOf(
        "slow-file-listing",
        salesRun({ source: { detailsMs: { pathResolutionDuration: 3916, fileSystemInitDuration: 4446 } } }),
      ),
    ).toBeUndefined();
  });
});
