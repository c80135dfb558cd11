import { consumersOf, foldUpstream } from "../analysis/graph.js";
import { isJoin } from "../analysis/joins.js";
import { isRepartitioned, shuffleKeysOf } from "../analysis/shuffles.js";
import { clauseOf, mayBeSqlDatabase, partsOf } from "../analysis/step-settings.js";
import { isTiny } from "../analysis/stream-size.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";

const KEEP_ORDER = new Set("derive select filter cast alterRow split assert parse stringify foldDown union".split(" "));
const ORDER_FUNCTIONS = /^(first|last|collect|collectUnique)$/;

export const needlessSort: Rule = {
  id: "needless-sort",
  summary: "A sort whose order nothing uses",
  phase: "transform",
  url: guideUrl("transformations", "sorting-before-joins"),
  needs: ["definition"],
  checkFlow: ({ flow }) =>
    flow.steps.filter((step) => step.kind === "sort" && !isTiny(flow, step)).flatMap((sort) => observe(flow, sort)),
};

/** The step that loses the order of this one's input. Null when, on some path, the order may be used. */
const orderLostAt = foldUpstream<Step | null>((step, ofConsumers) => {
  if (step.kind === "sink") return mayBeSqlDatabase(step) || isRepartitioned(step) ? step : null;
  if (KEEP_ORDER.has(step.kind)) {
    if (isRepartitioned(step)) return step;
    return ofConsumers.includes(null) ? null : (ofConsumers[0] ?? null);
  }
  const reorders = isJoin(step) || step.kind === "aggregate" || shuffleKeysOf(step) !== null;
  return reorders && !mayUseOrder(step) ? step : null;
});

function mayUseOrder(step: Step): boolean {
  if (step.kind === "window") return !clauseOf(step, "asc") && !clauseOf(step, "desc");
  return partsOf(step.args).some((part) => part.type === "call" && ORDER_FUNCTIONS.test(part.name));
}

function observe(flow: Flow, sort: Step): Observation[] {
  const losers = consumersOf(flow, sort).map((consumer) => orderLostAt(flow, consumer));
  const [loser] = losers;
  if (!loser || !losers.every(Boolean)) return [];
  const name = quote(sort.name);
  const isTable = loser.kind === "sink" && mayBeSqlDatabase(loser);
  return [
    {
      severity: isTable ? "low" : "medium",
      title: `Remove the sort ${name}`,
      stream: sort.name,
      evidence: `${name} sorts its whole stream, and ${whyLost(loser, isTable)}.`,
      fix: `Delete ${name}. ${isTable ? "Have readers of the table use `ORDER BY`." : "If the output has to be in order, sort just before the sink."}`,
    },
  ];
}

function whyLost(loser: Step, isTable: boolean): string {
  const name = quote(loser.name);
  if (isTable) return `${name} writes the rows to a table, which keeps no order`;
  if (isJoin(loser)) return `the ${loser.kind} ${name} needs no sorted input and does not promise to keep its order`;
  return `${name} rearranges the rows before anything uses that order`;
}
