import type { Partitioning, Step } from "../../model/flow.js";
import { formatCount, listOf, plural, quote } from "../../model/wording.js";
import type { Observation } from "../engine/rule.js";

const MOST_NAMES = 3;

const PARTITION_TYPES: Record<Partitioning["type"], string> = {
  single: "Single partition",
  hash: "Hash",
  roundRobin: "Round robin",
  key: "Key",
  dynamicRange: "Dynamic range",
  range: "Fixed range",
  source: "Source",
  unknown: "custom",
};

/** "`a`, `b`, `c` and 4 more". */
export function someOf(names: readonly string[]): string {
  const shown = names.slice(0, names.length > MOST_NAMES + 1 ? MOST_NAMES : undefined).map(quote);
  return listOf(shown.length < names.length ? [...shown, `${formatCount(names.length - shown.length)} more`] : shown);
}

/** "Round robin partitioning (8 partitions)", in Studio's words. */
export function partitioningOf({ partitioning }: Step): string {
  const count = partitioning?.count ? ` (${plural(partitioning.count, "partition")})` : "";
  return `${PARTITION_TYPES[partitioning?.type ?? "unknown"]} partitioning${count}`;
}

export function keepCurrentPartitioning(step: Step): string {
  return `On ${quote(step.name)}, set Optimize > Partition option to \`Use current partitioning\`.`;
}

/** Several activities may run one flow in the same wrong way. */
export function withoutRepeats(observations: readonly Observation[]): Observation[] {
  const byText = new Map<string, Observation>();
  for (const observation of observations) {
    if (!byText.has(observation.evidence)) byText.set(observation.evidence, observation);
  }
  return [...byText.values()];
}

export const MAY_BE_FEW_ROWS = "Its rows come from an aggregate: if they are only a few thousand, leave it as it is.";
