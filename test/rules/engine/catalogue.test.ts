import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { RULES } from "../../../src/rules/engine/catalogue.js";

const ids = RULES.map(({ id }) => id).sort();
const inRepository = (path) => new URL(`../../../${path}`, import.meta.url);

describe("the rule catalogue", () => {
  it.each([
    ["src/rules", ".ts"],
    ["test/rules", ".test.ts"],
    ["docs/rules", ".md"],
  ])("has a file in %s for each rule, and a rule for each file", (folder, ending) => {
    const files = readdirSync(inRepository(folder)).filter((name) => name.endsWith(ending));
    expect(files.map((name) => name.slice(0, -ending.length)).sort()).toEqual(ids);
  });

  it.each(ids)("explains %s in full", (id) => {
    const page = readFileSync(inRepository(`docs/rules/${id}.md`), "utf8");
    expect(page.match(/^##? .*/gm)).toEqual([
      `# ${id}`,
      "## Why it matters",
      "## What triggers it",
      "## The fix",
      "## When to ignore it",
    ]);
  });
});
