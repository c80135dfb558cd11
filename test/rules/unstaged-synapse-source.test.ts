import { expect, it } from "vitest";
import { unstagedSynapseSource } from "../../src/rules/unstaged-synapse-source.js";
import { checkScript } from "../support/definitions.js";

const check = (settings, type = "AzureSqlDWTable") =>
  checkScript(unstagedSynapseSource, `source(${settings}) ~> s`, { stores: { s: type } });

it.each(["staged: false", ""])("finds source(%s)", (settings) => {
  expect(check(settings)).toMatchObject([{ stream: "s", fix: expect.stringContaining("Enable staging") }]);
});

it.each(["staged: true", "staged: ($stage)", "format: 'procedure'", "query: 'select max(id) from t'"])(
  "leaves source(%s) alone",
  (settings) => {
    expect(check(settings)).toEqual([]);
  },
);

it("leaves other databases alone", () => {
  expect(check("staged: false", "AzureSqlTable")).toEqual([]);
});
