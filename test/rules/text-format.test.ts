import { describe, expect, it } from "vitest";
import { evenStage, findingOf, salesRun } from "../support/rules.js";

describe("text-format", () => {
  it.each([
    ["delimited", "CSV"],
    ["json", "JSON"],
    ["xml", "XML"],
    ["excel", "Excel"],
  ])("finds a slow %s source", (format, label) => {
    expect(findingOf("text-format", salesRun({ source: { format }, read: evenStage(["orders"], 200) }))?.title).toBe(
      `Read \`orders\` as Parquet instead of ${label}`,
    );
  });
  it("finds a slow sink", () => {
    expect(findingOf("text-format", salesRun({ sink: { format: "json", writeMs: 200_000 } }))).toMatchObject({
      stream: "sales",
      phase: "write",
    });
  });
  it("is silent on Parquet, on a quick source, and when the time went on finding files", () => {
    expect(findingOf("text-format", salesRun({ read: evenStage(["orders"], 200) }))).toBeUndefined();
    expect(findingOf("text-format", salesRun({ source: { format: "json" } }))).toBeUndefined();
    expect(
      findingOf(
        "text-format",
        salesRun({ source: { format: "json", detailsMs: { pathResolutionDuration: 300_000 } }, otherMs: 310_000 }),
      ),
    ).toBeUndefined();
  });
});
