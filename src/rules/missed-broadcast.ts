import { measuredRowsOf } from "../analysis/broadcasts.js";
import { inputsOf, upstreamOf } from "../analysis/graph.js";
import { broadcastOf, isFuzzyJoin, isJoin } from "../analysis/joins.js";
import { stagesWith, totalOf } from "../analysis/run/spans.js";
import { literalOf } from "../analysis/step-settings.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { MINUTE_MS } from "../model/time.js";
import { formatCount, plural, quote } from "../model/wording.js";
import { whyNoSteps } from "./engine/gaps.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { timeAndShare } from "./run-facts/phrases.js";
import { isSlow } from "./run-facts/weight.js";

/** The guide gives no size. At 100 bytes a row, this is Spark's own limit of 10 MB. */
const TINY_ROWS = 100_000;
const LEAST_RATIO = 100;
/** A broadcast side has 300 s to arrive, and 60 s in a debug run. */
const SLOW_SIDE_MS = MINUTE_MS;
const SAME_ROWS_KINDS = new Set(["select", "derive", "cast", "filter", "sort", "alterRow", "keyGenerate"]);

export const missedBroadcast: Rule = {
  id: "missed-broadcast",
  summary: "A slow join with one tiny side that is not broadcast",
  phase: "transform",
  url: guideUrl("transformations", "broadcasting"),
  needs: ["run", "definition"],
  checkRun(context) {
    const gap = whyNoSteps(context.run, context.analysis);
    if (gap) return { notChecked: gap };
    const flow = context.definition?.flow;
    if (!flow) return [];
    return flow.steps
      .filter((step) => isJoin(step) && !isFuzzyJoin(step) && ["auto", "off"].includes(broadcastOf(step)))
      .flatMap((join) => observe(join, flow, context));
  },
};

function observe(join: Step, flow: Flow, context: RunContext): Observation[] {
  const { analysis } = context;
  const stages = stagesWith(analysis, join.name);
  const [left, right] = inputsOf(flow, join);
  if (!left || !right || !isSlow(totalOf(stages), analysis)) return [];

  const sides = [
    { label: "Left", step: left, rows: rowsAtMost(left, flow, context) },
    { label: "Right", step: right, rows: rowsAtMost(right, flow, context) },
  ];
  const [small, large] = sides.sort((a, b) => (a.rows ?? 0) - (b.rows ?? 0));
  if (!small?.rows || !large?.rows || small.rows > TINY_ROWS || large.rows < LEAST_RATIO * small.rows) return [];
  if (!canBroadcast(join, small.label) || isRiskySide(join, small.step, flow, context)) return [];
  // Without a shuffle between them, the join ran in the stage of its large side: Auto did broadcast.
  const isAuto = broadcastOf(join) === "auto";
  if (isAuto && stagesWith(analysis, large.step.name).some((stage) => stages.includes(stage))) return [];

  return [
    {
      severity: "high",
      title: `Broadcast ${quote(small.step.name)} in ${quote(join.name)}`,
      stream: join.name,
      evidence: `${quote(join.name)} took ${timeAndShare(totalOf(stages), analysis)} to match ${plural(large.rows, "row")} with ${formatCount(small.rows)} from ${quote(small.step.name)}. Broadcast is ${isAuto ? "on Auto, and the large side was shuffled" : "off"}.`,
      fix: `On ${quote(join.name)}, set Optimize > \`Broadcast\` to \`Fixed\` and tick \`${small.label}\`. That side then has to fit in each node's memory, so undo this if it grows to millions of rows.`,
      spans: stages,
    },
  ];
}

/** Spark cannot broadcast a side whose unmatched rows are kept. */
function canBroadcast(join: Step, side: string): boolean {
  const type = join.kind === "join" ? String(literalOf(join, "joinType", "inner")) : "left";
  if (type === "inner" || type === "cross") return true;
  return type.startsWith(side === "Left" ? "right" : "left");
}

function isRiskySide(join: Step, side: Step, flow: Flow, { analysis }: RunContext): boolean {
  const steps = [side, ...upstreamOf(flow, side)];
  const own = new Set(steps.flatMap((step) => stagesWith(analysis, step.name)));
  for (const stage of stagesWith(analysis, join.name)) own.delete(stage);
  return (
    totalOf([...own]) >= SLOW_SIDE_MS || (join.kind === "lookup" && steps.some(({ kind }) => kind === "aggregate"))
  );
}

/** A step's own count, or that of the nearest step before it that can have had no fewer. */
function rowsAtMost(from: Step, flow: Flow, context: RunContext): number | null {
  for (const step of [from, ...upstreamOf(flow, from)]) {
    const rows = measuredRowsOf(context.run, step.name);
    if (rows) return rows;
    if (!SAME_ROWS_KINDS.has(step.kind)) break;
  }
  return null;
}
