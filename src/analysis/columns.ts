import type { Column, Expression } from "../model/expression.js";
import type { Flow, Step } from "../model/flow.js";
import { stepNamed } from "./graph.js";
import { memoize } from "./memoize.js";
import { assignmentsIn, clauseOf, partsOf, projectionOf } from "./step-settings.js";

/** How many steps back a column is traced. The bound keeps lint linear on a very long flow. */
const MAX_TRACED_STEPS = 40;

/** Functions that read a column which is chosen at run time. */
const DYNAMIC_COLUMNS = /^(byName|byNames|byPosition|byPath|byItem|byOrigin|byOrigins|columns|expr)$/;

/** The columns that a step adds or renames, by name in lower case, each with its expression if it has one. */
const columnsMadeBy = memoize((step: Step) => {
  const made = new Map<string, Expression | null>();
  for (const name of projectionOf(step)) made.set(name.toLowerCase(), null);
  const args = step.kind === "select" ? (clauseOf(step, "mapColumn")?.args ?? []) : step.args;
  for (const { column, value } of assignmentsIn(args)) made.set(column.toLowerCase(), value);
  return made;
});

/** The step and those just before it, nearest first. */
export function recentSteps(flow: Flow, step: Step): Step[] {
  const steps = new Set([step]);
  for (const each of steps) {
    for (const name of each.inputs) {
      if (steps.size === MAX_TRACED_STEPS) return [...steps];
      steps.add(stepNamed(flow, name) ?? step);
    }
  }
  return [...steps];
}

/** Whether one of these steps is seen to provide the column. */
export function provides(steps: readonly Step[], { name, stream }: Column): boolean {
  const wanted = (stream ?? name).toLowerCase();
  return steps.some((step) => (stream ? step.name.toLowerCase() === wanted : columnsMadeBy(step).has(wanted)));
}

/** It may read a column that the script does not name: through `byName`, a pattern, or text built at run time. */
export function hasHiddenColumns(expression: Expression): boolean {
  return partsOf([expression]).some(
    (part) =>
      (part.type === "call" && (DYNAMIC_COLUMNS.test(part.name) || part.name === "ERROR_FUNCTION")) ||
      (part.type === "other" && part.parts.length === 0),
  );
}

/** The same in every row that reaches the step: a literal, or a column that an earlier step set to one. */
export function isConstant(flow: Flow, step: Step, expression: Expression): boolean {
  if (expression.type !== "column") return expression.type === "literal";
  let name = expression.name.toLowerCase();
  const origin = expression.stream?.toLowerCase();
  const earlier = recentSteps(flow, step).slice(1);
  const from = origin ? earlier.find((each) => each.name.toLowerCase() === origin) : step;
  if (!from) return false;
  for (const each of from === step ? earlier : recentSteps(flow, from)) {
    // Each input of a union may hold another constant.
    if (each.kind === "union") return false;
    const value = columnsMadeBy(each).get(name);
    if (value === undefined) continue;
    if (each.kind === "select" && value?.type === "column") name = value.name.toLowerCase();
    else return each.kind === "derive" && value?.type === "literal";
  }
  return false;
}
