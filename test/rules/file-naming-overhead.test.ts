import { describe, expect, it } from "vitest";
import { diagnose } from "../../src/rules/engine/diagnose.js";
import { defined, findingOf, salesRun, salesScript } from "../support/rules.js";

const slow = salesRun({ sink: { postProcessingMs: 200_000 } });

describe("file-naming-overhead", () => {
  it.each(["rowUrlColumn: 'name'", "filePattern: 'sales[n].parquet'"])(
    "puts long post-processing down to %s",
    (sink) => {
      expect(diagnose(slow, defined(salesScript({ sink }))).findings).toMatchObject([
        { rule: "file-naming-overhead", stream: "sales", estimatedSavingMs: 200_000 },
      ]);
    },
  );
  it("is silent on default names, and on quick post-processing", () => {
    expect(
      findingOf("file-naming-overhead", slow, defined(salesScript({ sink: "rowFolderUrlColumn: ''" }))),
    ).toBeUndefined();
    expect(
      findingOf("file-naming-overhead", salesRun(), defined(salesScript({ sink: "rowUrlColumn: 'name'" }))),
    ).toBeUndefined();
  });
});
