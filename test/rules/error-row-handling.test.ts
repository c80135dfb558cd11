import { describe, expect, it } from "vitest";
import { defined, findingOf, salesRun, salesScript } from "../support/rules.js";

const slow = salesRun({ sink: { store: "sqlserver", writeMs: 590_000 } });
const flow = (option) => defined(salesScript({ sink: `errorHandlingOption: '${option}'` }));

describe("error-row-handling", () => {
  it("saves the guide's 5% of a slow sink", () => {
    expect(findingOf("error-row-handling", slow, flow("allErrors"))).toMatchObject({
      severity: "low",
      estimatedSavingMs: 30_000,
    });
  });
  it("is silent on a quick sink, and on one that stops at the first error", () => {
    expect(findingOf("error-row-handling", salesRun(), flow("allErrors"))).toBeUndefined();
    expect(findingOf("error-row-handling", slow, flow("stopOnFirstError"))).toBeUndefined();
  });
});
