import { inputsOf } from "../analysis/graph.js";
import { linkOf } from "../analysis/join-keys.js";
import { isJoin } from "../analysis/joins.js";
import { literalOf } from "../analysis/step-settings.js";
import { isOneRow, isTiny } from "../analysis/stream-size.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { listOf, quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";

export const crossJoin: Rule = {
  id: "cross-join",
  summary: "A join that pairs every row with every row",
  phase: "transform",
  url: guideUrl("transformations", "cross-joins"),
  needs: ["definition"],
  checkFlow: ({ flow }) => flow.steps.filter(isJoin).flatMap((join) => observe(flow, join)),
};

function observe(flow: Flow, join: Step): Observation[] {
  const isCross = literalOf(join, "joinType") === "cross";
  const link = linkOf(flow, join);
  const sides = inputsOf(flow, join);
  if ((!isCross && link !== "none") || sides.length < 2 || sides.some((side) => isOneRow(flow, side))) return [];

  const name = quote(join.name);
  if (link === "key") {
    return [
      {
        severity: "info",
        title: `Make ${name} an inner join`,
        stream: join.name,
        evidence: `${name} is a \`Custom (cross)\` join. Only the equality in its condition keeps it from pairing every row with every row.`,
        fix: `On ${name}, set Join settings > Join type to \`Inner\`, with that equality as its condition. The rows stay the same.`,
      },
    ];
  }
  const pair = listOf(sides.map((side) => quote(side.name)));
  const cause =
    link === "none"
      ? `The condition of ${name} does not compare a column of one side with a column of the other`
      : `${name} is a \`Custom (cross)\` join with no plain equality between its sides`;
  return [
    {
      severity: sides.some((side) => isTiny(flow, side)) ? "low" : link === "none" ? "high" : "medium",
      title: `Give ${name} a key from each side`,
      stream: join.name,
      evidence: `${cause}, so its work grows with the rows of ${pair} multiplied together.`,
      fix:
        `In the settings of ${name}, add a condition \`left column == right column\`${isCross ? " and choose the `Inner` join type" : ""}. ` +
        "If one side only supplies a value, reduce it to one row first with an Aggregate, or read it from a cache sink.",
    },
  ];
}
