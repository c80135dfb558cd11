import { addTo } from "../../analysis/memoize.js";
import type { Candidate } from "./candidate.js";

/** `place`: only when both concern the same step or the same measured time. `run`: wherever they are. */
interface Precedence {
  loser: string;
  winners: readonly string[];
  scope: "place" | "run";
}

/** They only say that a phase is slow, so they give way to any weighty advice on the same step. */
export const GENERAL_RULES = new Set(["slow-source", "slow-transformation", "slow-sink"]);
const CLUSTER_SIZES = new Set(["undersized-cluster", "oversized-cluster"]);

const IDLE_CORES = ["partition-skew", "too-few-partitions", "unpartitioned-sql-source"];
const ONE_PARTITION = ["single-partition", "single-file-sink", "unpartitioned-window"];
const FEWER_PARTITIONS = ["overpartitioned-sql-source", "overpartitioned-sql-sink"];
const STORE_AT_LIMIT = ["database-saturation", "cosmos-sink-limits", "straggler-partition"];
const COSTLY_JOIN = ["missed-broadcast", "cross-join"];
/** These leave cores idle by mistake, so the run says little about the size that the flow needs. */
const ONE_BUSY_CORE = ["partition-skew", "straggler-partition", ...ONE_PARTITION];

/** Advice that would contradict other advice, or repeat it with less detail. Earlier lines are settled first. */
const PRECEDENCE: readonly Precedence[] = [
  {
    loser: "unpartitioned-sql-source",
    winners: ["database-saturation", "unstaged-synapse-source", ...FEWER_PARTITIONS],
    scope: "place",
  },
  {
    loser: "too-few-partitions",
    winners: [...ONE_PARTITION, ...FEWER_PARTITIONS, "database-saturation"],
    scope: "place",
  },
  { loser: "needless-repartition", winners: ["partition-skew", "too-few-partitions"], scope: "place" },
  { loser: "repartitioned-file-source", winners: ["partition-skew", "too-few-partitions"], scope: "place" },
  {
    loser: "overpartitioned-sql-sink",
    winners: ["partition-skew", "unstaged-synapse-sink", ...ONE_PARTITION],
    scope: "place",
  },
  { loser: "overpartitioned-sql-source", winners: ["partition-skew"], scope: "place" },
  { loser: "undersized-cluster", winners: [...IDLE_CORES, "database-saturation"], scope: "run" },
  { loser: "undersized-cluster", winners: [...FEWER_PARTITIONS, ...STORE_AT_LIMIT, ...COSTLY_JOIN], scope: "place" },
  { loser: "oversized-cluster", winners: ["memory-pressure", "undersized-cluster", ...ONE_BUSY_CORE], scope: "run" },
  { loser: "risky-broadcast", winners: ["memory-pressure"], scope: "place" },
  { loser: "missed-broadcast", winners: ["risky-broadcast", "memory-pressure"], scope: "run" },
  { loser: "verbose-logging", winners: [...IDLE_CORES, ...ONE_BUSY_CORE], scope: "run" },
  { loser: "parallel-flows-with-ttl", winners: ["ttl-mismatch"], scope: "run" },
  { loser: "sequential-flows-without-ttl", winners: ["ttl-mismatch", "parallel-flows-with-ttl"], scope: "run" },
  { loser: "cold-start", winners: ["sequential-flows-without-ttl"], scope: "run" },
];

/** The rules whose advice makes way for this rule's, wherever in the run it is. */
export function rulesOverruledBy(ruleId: string): string[] {
  return PRECEDENCE.filter(({ winners, scope }) => scope === "run" && winners.includes(ruleId)).map(
    ({ loser }) => loser,
  );
}

export function withoutConflicts(candidates: readonly Candidate[]): Candidate[] {
  const byRule = new Map<string, Candidate[]>();
  for (const candidate of candidates) addTo(byRule, candidate.rule.id, candidate);

  for (const { loser, winners, scope } of PRECEDENCE) {
    const rivals = winners
      .flatMap((id) => byRule.get(id) ?? [])
      .filter(({ observation }) => observation.severity !== "info");
    if (rivals.length === 0) continue;
    const rivalsMendFailure = rivals.some((rival) => rival.mendsFailure);
    const isBeaten = scope === "run" ? () => true : sharesPlaceWith(rivals);
    byRule.set(
      loser,
      byRule.get(loser)?.filter((each) => !isBeaten(each) || (each.mendsFailure && !rivalsMendFailure)) ?? [],
    );
  }

  const left = new Set([...byRule.values()].flat());
  const specific = [...left].filter(isSpecific);
  const hasSpecificAdvice = sharesPlaceWith(specific);
  // Verbose logging is what will show whether a weighty fix worked.
  if (specific.some(({ observation, phase }) => observation.severity === "high" && phase !== "startup")) {
    for (const each of byRule.get("verbose-logging") ?? []) if (!each.mendsFailure) left.delete(each);
  }
  return candidates
    .filter((each) => left.has(each) && !(GENERAL_RULES.has(each.rule.id) && hasSpecificAdvice(each)))
    .map((each) => withAdviceThatFits(each, byRule));
}

function isSpecific({ rule, observation }: Candidate): boolean {
  const isSideIssue = observation.severity === "info" || CLUSTER_SIZES.has(rule.id);
  return !GENERAL_RULES.has(rule.id) && !rule.needs.includes("history") && !isSideIssue;
}

function sharesPlaceWith(others: readonly Candidate[]): (candidate: Candidate) => boolean {
  const streams = new Set(others.map(({ observation }) => observation.stream));
  const spans = new Set(others.flatMap((other) => other.spans));
  const hasFailure = others.some((other) => other.mendsFailure);
  return ({ observation: { stream }, spans: own, mendsFailure }) =>
    ((stream !== null || (mendsFailure && hasFailure)) && streams.has(stream)) || own.some((span) => spans.has(span));
}

function withAdviceThatFits(candidate: Candidate, byRule: ReadonlyMap<string, readonly Candidate[]>): Candidate {
  const { beside } = candidate.observation;
  if (!beside?.rules.some((id) => byRule.get(id)?.length)) return candidate;
  const observation = { ...candidate.observation, title: beside.title, fix: beside.fix, saving: undefined };
  return { ...candidate, observation };
}
