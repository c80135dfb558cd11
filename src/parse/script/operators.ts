import type { Expression } from "../../model/expression.js";

/** An operand, or an operator's symbol. */
export type Item = Expression | string;

const LOOSEST_FIRST: readonly (readonly string[])[] = [
  ["as"],
  ["=", ":="],
  ["||"],
  ["&&"],
  ["==", "===", "<=>", "!=", "<", "<=", ">", ">="],
];

/** Splits at the loosest operator. A chain of any length is one flat operation, so it adds no depth. */
export function combine(items: readonly Item[], fromLevel = 0): Expression {
  const [first, second] = items;
  if (items.length === 1 && typeof first === "object") return first;
  if (items.length === 2 && first === "-" && typeof second === "object" && second.type === "literal") {
    if (typeof second.value === "number") return { type: "literal", value: -second.value };
  }
  for (let level = fromLevel; level < LOOSEST_FIRST.length; level++) {
    const symbols = LOOSEST_FIRST[level] ?? [];
    const operands: Expression[] = [];
    let operator: string | null = null;
    let from = 0;
    for (let at = 0; at < items.length; at++) {
      const item = items[at];
      if (typeof item !== "string" || !symbols.includes(item)) continue;
      operator = item;
      operands.push(combine(items.slice(from, at), level + 1));
      from = at + 1;
    }
    if (operator === null) continue;
    if (operator !== "as") operands.push(combine(items.slice(from), level + 1));
    return { type: "operation", operator, operands };
  }
  return { type: "other", parts: items.filter((item) => typeof item === "object") };
}
