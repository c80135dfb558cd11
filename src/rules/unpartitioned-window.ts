import { isConstant } from "../analysis/columns.js";
import { assignmentsIn, clauseOf, columnsIn } from "../analysis/step-settings.js";
import { isTiny } from "../analysis/stream-size.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { someOf } from "./wording/definition-phrases.js";

export const unpartitionedWindow: Rule = {
  id: "unpartitioned-window",
  summary: "A window over the whole stream",
  phase: "transform",
  url: guideUrl("transformations", "window-transformation-performance"),
  needs: ["definition"],
  checkFlow: ({ flow }) => flow.steps.filter((step) => step.kind === "window").flatMap((step) => observe(flow, step)),
};

function observe(flow: Flow, window: Step): Observation[] {
  const keys = clauseOf(window, "over")?.args ?? [];
  if (!keys.every((key) => isConstant(flow, window, key)) || isTiny(flow, window)) return [];
  const name = quote(window.name);
  const constants = columnsIn(keys).map((column) => column.name);
  const over = constants.length > 0 ? `${someOf(constants)}, the same in every row` : "a constant";
  const cause = keys.length === 0 ? `${name} has no \`Over\` column` : `${name} is a window over ${over}`;
  return [
    {
      severity: "high",
      stream: window.name,
      evidence: `${cause}, so one core holds and sorts the whole stream.`,
      ...adviceFor(window, name),
    },
  ];
}

function adviceFor(window: Step, name: string): Pick<Observation, "title" | "fix"> {
  const functions = assignmentsIn(window.args).map(({ value }) => (value.type === "call" ? value.name : null));
  const usesOnly = (...names: unknown[]) => functions.length > 0 && functions.every((each) => names.includes(each));
  if (usesOnly("rank", "denseRank")) {
    return {
      title: `Replace ${name} with a Rank transformation`,
      fix: `Replace ${name} with a Rank transformation that has the same sort conditions${functions.includes("denseRank") ? ", with `Dense` ticked" : ""}. It ranks on all cores.`,
    };
  }
  if (usesOnly("rowNumber")) {
    return {
      title: `Replace ${name} with a Surrogate Key transformation`,
      fix: `Replace ${name} with a Surrogate Key transformation, which numbers rows on all cores. If the numbers must follow an order, use a Rank transformation whose sort conditions leave no ties.`,
    };
  }
  return {
    title: `Give the window ${name} a key`,
    fix: `On ${name}, add a column under Window settings > Over, such as a customer or a month. Each group is then worked out on its own, so check that the results may restart with it. For a total of all rows, use an Aggregate and join its one row back.`,
  };
}
