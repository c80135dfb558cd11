import { measuredRowsOf } from "../analysis/broadcasts.js";
import { consumersOf } from "../analysis/graph.js";
import { clauseOf, columnsIn, hasSetting, partsOf, projectionOf } from "../analysis/step-settings.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { fence, formatCount, formatPercent, listOf, quote } from "../model/wording.js";
import { whyNoStores } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { type Endpoint, isDatabase, sinksOf, sourcesOf } from "./run-facts/endpoints.js";
import { readingTook } from "./run-facts/phrases.js";
import { sqlName, sqlTableOf } from "./run-facts/sql-names.js";
import { isSlow, severityOfSaving } from "./run-facts/weight.js";

/** "Most": less than this share is kept. */
const MOST_KEPT_SHARE = 0.5;
const LEAST_COLUMNS_DROPPED = 5;
const PASSING_KINDS = new Set(["filter", "select", "derive", "cast", "alterRow", "keyGenerate"]);

export const missingPushdown: Rule = {
  id: "missing-pushdown",
  summary: "A slow table read whose rows or columns are mostly dropped",
  phase: "read",
  url: guideUrl("sources", "read-using-query"),
  needs: ["run", "definition"],
  checkRun(context) {
    const gap = whyNoStores(context.run, context.analysis);
    if (gap) return { notChecked: gap };
    return sourcesOf(context)
      .filter((source) => isDatabase(source) && isSlow(source.ms, context.analysis))
      .flatMap((source) => observe(source, context));
  },
};

function observe(source: Endpoint, context: RunContext): Observation[] {
  const { step } = source;
  const flow = context.definition?.flow;
  if (!step || !flow || hasSetting(step, "query") || (source.format ?? "table") !== "table") return [];

  const chain = chainAfter(flow, step);
  const rows = rowsKeptBy(chain, source, context);
  const columns = columnsKeptBy(chain, step);
  if (!rows && !columns) return [];

  const kept = [
    rows &&
      `${quote(rows.filter)} keeps ${formatCount(rows.count)} of the rows (${rows.share < 0.01 ? "under 1%" : formatPercent(rows.share)})`,
    columns && `${quote(columns.select)} keeps ${columns.names.length} of its ${projectionOf(step).length} columns`,
  ].filter((part) => part !== null);
  const list = columns?.names.map((name) => sqlName(name, source)).join(", ") ?? "*";
  const query = `SELECT ${list}\nFROM ${sqlTableOf(source) ?? "<table>"}${rows ? "\nWHERE <condition>" : ""}`;
  const fill = rows ? `, with the condition of ${quote(rows.filter)} written in SQL` : "";
  const savingMs = rows ? source.ms * (1 - rows.share) : 0;
  return [
    {
      severity: rows ? severityOfSaving(savingMs, context.analysis) : "medium",
      title: `Have the database drop what ${quote(source.name)} does not need`,
      stream: source.name,
      evidence: `${readingTook(source, context.analysis)} Then ${listOf(kept)}.`,
      fix: `On ${quote(source.name)}, set Source options > Input to \`Query\`${fill}. Lineage is lost for the work that moves into the query.${fence(query)}`,
      saving: rows
        ? { ms: savingMs, basis: "at best, with read time falling with the rows, if an index serves the condition" }
        : undefined,
      spans: source.spans,
    },
  ];
}

/** The row-by-row steps that every row of the source passes, and the step after them. */
function chainAfter(flow: Flow, source: Step): Step[] {
  const chain = new Set<Step>();
  for (let step = source; step === source || PASSING_KINDS.has(step.kind); ) {
    const [next, branch] = consumersOf(flow, step);
    if (!next || branch || chain.has(next) || next === source) break;
    chain.add(next);
    step = next;
  }
  return [...chain];
}

function rowsKeptBy(chain: readonly Step[], source: Endpoint, context: RunContext) {
  const filter = chain.findLast((step) => step.kind === "filter");
  if (!filter || source.rows === null) return null;
  const sink = sinksOf(context).find(({ step }) => step === chain.at(-1));
  const count = measuredRowsOf(context.run, filter.name) || sink?.rows;
  return count && count < MOST_KEPT_SHARE * source.rows
    ? { filter: filter.name, count, share: count / source.rows }
    : null;
}

function columnsKeptBy(chain: readonly Step[], source: Step) {
  const position = chain.findIndex((step) => step.kind === "select");
  const select = chain[position];
  const mapping = select && clauseOf(select, "mapColumn");
  if (!select || !mapping) return null;

  const used = [...chain.slice(0, position).flatMap((step) => step.args), ...mapping.args];
  // A rule-based mapping or a lookup by name picks its columns at run time.
  if (partsOf(used).some((part) => part.type === "call" && /^(each|by\w+|columns)$/.test(part.name))) return null;
  const needed = new Set(columnsIn(used).map(({ name }) => name.toLowerCase()));
  const all = projectionOf(source);
  const names = all.filter((name) => needed.has(name.toLowerCase()));
  const dropsMost = names.length < MOST_KEPT_SHARE * all.length && all.length - names.length >= LEAST_COLUMNS_DROPPED;
  return dropsMost && names.length > 0 ? { select: select.name, names } : null;
}
