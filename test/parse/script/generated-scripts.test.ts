import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { buildDefinitions } from "../../../src/parse/definitions/build-definitions.js";
import { parseScript } from "../../../src/parse/script/parse-script.js";
import { Scanner } from "../../../src/parse/script/scanner.js";
import { lint } from "../../../src/rules/engine/lint.js";
import { flowResource } from "../../support/definitions.js";

const name = fc.constantFrom("a", "b", "c", "source", "sink", "parameters", "Größe_1");
const awkward = fc.string({ unit: fc.constantFrom(..."a (),[]{}'\"\\`/*~>:#@$"), maxLength: 8 });
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      name,
      fc.constantFrom("1L", "-2.5", "true()", "$p", "$$", "a@b", "c#lookup(a).x", "@(x=1)", '"{$p} y"'),
      awkward.map((text) => `'${text.replace(/['\\]/g, "\\$&")}'`),
      awkward.map((text) => `"${text.replace(/["\\{]/g, "\\$&")}"`),
      awkward.map((text) => `\`${text.replaceAll("`", "")}\``),
      awkward.map((text) => `{${text.replaceAll("}", "")}}`),
    ),
    fc
      .tuple(fc.constantFrom("f", "over", "groupBy", "partitionBy", ""), fc.array(tie("expression"), { maxLength: 3 }))
      .map(([call, args]) => `${call}(${args})`),
    fc
      .tuple(tie("expression"), fc.constantFrom("==", "&&", "||", "+", "=", "<"), tie("expression"))
      .map((parts) => parts.join(" ")),
  ),
}));
const argument = fc.oneof(
  expression,
  expression.map((value) => `key: (${value})`),
  fc.constantFrom("broadcast: 'both'", "joinType:'cross'", "partitionBy('hash', 2, a)", "partitionFileNames:['x']"),
);
const statement = fc.record({
  name,
  inputs: fc.array(name, { maxLength: 3 }),
  kind: fc.constantFrom("source", "sink", "join", "lookup", "window", "sort", "aggregate", "derive", "select", "novel"),
  args: fc.array(argument, { maxLength: 4 }),
  gap: fc.constantFrom(" ", "\n\t", "\r\n", " /* ' ) ~> x\n */ "),
});
const statements = fc.array(statement, { minLength: 1, maxLength: 6 });

function scriptOf(steps) {
  return steps
    .map((s) => `${s.inputs.join(", ")} ${s.kind}(${s.args.join(`,${s.gap}`)})${s.gap}~> ${s.name}`)
    .join("\n");
}

it("reads back the steps of any generated script, and every rule copes with its graph", () => {
  fc.assert(
    fc.property(statements, (steps) => {
      const definitions = buildDefinitions([flowResource("Flow", scriptOf(steps))]);
      expect(definitions.flows[0].steps).toMatchObject(steps.map(({ name, kind, inputs }) => ({ name, kind, inputs })));
      expect(lint([definitions]).notChecked).toEqual([]);
    }),
    { numRuns: 300 },
  );
});

it("answers a mutated script with steps or with a line inside it, and never throws", () => {
  fc.assert(
    fc.property(statements, fc.nat(), fc.nat(5), awkward, (steps, place, removed, added) => {
      const whole = scriptOf(steps);
      const at = place % whole.length;
      const script = whole.slice(0, at) + added + whole.slice(at + removed);
      const { statements, error } = parseScript(script);
      const lines = error ? [error.line] : statements.map(({ scriptLine }) => scriptLine);
      expect(lines.filter((line) => line < 1 || line > script.split("\n").length)).toEqual([]);
      if (error) expect(statements).toEqual([]);
    }),
    { numRuns: 500 },
  );
});

it("never goes back over a token, so ten times the script is ten times the work", () => {
  const next = vi.spyOn(Scanner.prototype, "next");
  function tokensRead(script) {
    next.mockClear();
    expect(parseScript(script).error).toBeNull();
    return next.mock.calls.length - 1;
  }
  fc.assert(
    fc.property(statements, (steps) => {
      const script = `${scriptOf(steps)}\n`;
      expect(tokensRead(script.repeat(10))).toBe(10 * tokensRead(script));
      expect(tokensRead(script)).toBeLessThan(script.length);
    }),
    { numRuns: 20 },
  );
  next.mockRestore();
});
