import { broadcastSuspects, measuredRowsOf } from "../analysis/broadcasts.js";
import { recentSteps } from "../analysis/columns.js";
import { inputsOf, stepNamed } from "../analysis/graph.js";
import { broadcastOf, isFixedBroadcast, isJoin, isNonEquiJoin } from "../analysis/joins.js";
import { clauseOf, literalOf, scriptTextOf } from "../analysis/step-settings.js";
import { isTiny } from "../analysis/stream-size.js";
import type { Failure } from "../model/failure.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import type { Run } from "../model/run.js";
import { formatCount, quote } from "../model/wording.js";
import type { Observation, Rule, RunContext } from "./engine/rule.js";
import { someOf } from "./wording/definition-phrases.js";

/** The guide gives no size. At 100 bytes a row this is a gigabyte, held again on every node. */
const LARGE_SIDE_ROWS = 10_000_000;
const COSTLY_QUERY = /\b(?:join|group\s+by)\b/i;
const SLOWER = "Both sides are then shuffled: slower for a small side, but it cannot time out or fill a node.";

export const riskyBroadcast: Rule = {
  id: "risky-broadcast",
  summary: "A broadcast that failed, or may time out or run out of memory",
  phase: "transform",
  url: guideUrl("transformations", "broadcasting"),
  // A failed run is enough, and so is a definition.
  needs: [],
  checkRun(context) {
    const { run, definition } = context;
    if (run.failure?.category === "broadcast-timeout" || run.failure?.kind === "broadcast-out-of-memory") {
      return [afterFailure(context, run.failure)];
    }
    return definition ? fixedBroadcasts(definition.flow, (side) => measuredRisk(run, side)) : [];
  },
  checkFlow: ({ flow }) => fixedBroadcasts(flow, (side, join) => likelyRisk(flow, side, join)),
};

function fixedBroadcasts(flow: Flow, riskOf: (side: Step, join: Step) => string | null): Observation[] {
  return flow.steps.flatMap((join): Observation[] => {
    const broadcast = isJoin(join) ? broadcastOf(join) : "off";
    if (!isFixedBroadcast(broadcast) || isNonEquiJoin(join)) return [];
    const sides = inputsOf(flow, join).filter((_, index) => broadcast !== (index === 0 ? "right" : "left"));
    const risk = sides.map((side) => riskOf(side, join)).find(Boolean);
    if (!risk) return [];
    const name = quote(join.name);
    return [
      {
        severity: "medium",
        title: `Turn off the fixed broadcast on ${name}`,
        stream: join.name,
        evidence: `${name} has a fixed broadcast of ${risk}. The run fails if a broadcast takes over 5 minutes or outgrows a node's memory.`,
        fix: `On ${name}, set Optimize > Broadcast to \`Off\`. ${SLOWER} If one side is always small, fix that side alone instead.`,
      },
    ];
  });
}

function likelyRisk(flow: Flow, side: Step, join: Step): string | null {
  if (isTiny(flow, side)) return null;
  const name = quote(side.name);
  const before = recentSteps(flow, side);
  const aggregate =
    join.kind === "lookup" && before.find((step) => step.kind === "aggregate" && clauseOf(step, "groupBy"));
  if (aggregate) return `${name}, which has to wait for the aggregate ${quote(aggregate.name)}`;
  const query = before.find((step) => COSTLY_QUERY.test(scriptTextOf(step, "query") ?? ""));
  if (query) return `${name}, which has to wait for a query that joins or groups, in ${quote(query.name)}`;
  if (broadcastOf(join) === "both" && !inputsOf(flow, join).some((input) => isTiny(flow, input))) {
    return "both sides, the larger one included";
  }
  const isMainStream = join.kind !== "join" || literalOf(join, "joinType") === "left";
  return isMainStream && broadcastOf(join) === "left" ? `${name}, its main stream` : null;
}

function measuredRisk(run: Run, side: Step): string | null {
  const rows = measuredRowsOf(run, side.name) ?? 0;
  return rows >= LARGE_SIDE_ROWS ? `${quote(side.name)}, which held ${formatCount(rows)} rows in this run` : null;
}

function afterFailure({ run, definition }: RunContext, failure: Failure): Observation {
  const suspects = broadcastSuspects(run, definition?.flow ?? null);
  const stream = suspects.length === 1 ? (suspects[0] ?? null) : null;
  const steps = suspects.flatMap((name) => (definition && stepNamed(definition.flow, name)) ?? []);
  const needed = new Set(steps.filter(isNonEquiJoin).map(({ name }) => name));
  const free = suspects.filter((name) => !needed.has(name));
  const surfaced =
    failure.stream && failure.stream !== stream ? ` The error surfaced at ${quote(failure.stream)}.` : "";
  const blamed =
    suspects.length > 0 ? ` The broadcast belongs to ${suspects.length > 1 ? "one of " : ""}${someOf(suspects)}.` : "";
  const common = { severity: "high", stream, evidence: failure.meaning + surfaced + blamed, url: failure.url } as const;
  if (needed.size > 0 && free.length === 0) {
    return {
      ...common,
      title: `Shrink the side that ${someOf(suspects)} must broadcast`,
      fix: "A join on anything but equality cannot run without its broadcast. Filter that side and drop its unused columns before the join, or write it to Parquet in an earlier flow so that it is ready sooner. Failing that, use a larger cluster.",
    };
  }
  const unnamed = `each join, lookup and exists${failure.stream ? ` before ${quote(failure.stream)}` : ""}`;
  const where = free.length > 0 ? someOf(free) : unnamed;
  const exception =
    needed.size > 0
      ? ` Leave ${someOf([...needed])} as it is: a join on anything but equality needs its broadcast.`
      : definition && free.length > 0
        ? ""
        : " A join on anything but equality needs its broadcast: filter its broadcast side instead.";
  return {
    ...common,
    title: `Turn off the broadcast on ${where}`,
    fix: `On ${where}, set Optimize > Broadcast to \`Off\`. ${SLOWER}${exception}`,
  };
}
