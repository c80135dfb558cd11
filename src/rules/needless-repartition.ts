import { consumersOf, foldUpstream } from "../analysis/graph.js";
import { isJoin } from "../analysis/joins.js";
import { isRepartitioned, shuffleKeysOf } from "../analysis/shuffles.js";
import { columnsIn } from "../analysis/step-settings.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { isRepartitionedAfterRead } from "./repartitioned-file-source.js";
import { keepCurrentPartitioning, partitioningOf } from "./wording/definition-phrases.js";

/** Too little work to be worth a shuffle. A derived column may be costly enough, so it is not here. */
const LIGHT_KINDS = new Set(["select", "filter", "cast", "alterRow", "split"]);

export const needlessRepartition: Rule = {
  id: "needless-repartition",
  summary: "Partitioning that the next shuffle undoes",
  phase: "transform",
  url: guideUrl("transformations", "repartitioning-skewed-data"),
  needs: ["definition"],
  checkFlow: ({ flow }) =>
    flow.steps
      .filter((step) => isRepartitioned(step) && !isRepartitionedAfterRead(step))
      .flatMap((step) => observe(flow, step)),
};

/** The step that shuffles this one's input before any real work is done on it, on every path. */
const nextShuffle = foldUpstream<Step | null>((step, ofConsumers) => {
  const isLight = LIGHT_KINDS.has(step.kind);
  if (shuffleKeysOf(step) || ((isLight || step.kind === "sink") && isRepartitioned(step))) return step;
  return isLight && !ofConsumers.includes(null) ? (ofConsumers[0] ?? null) : null;
});

function observe(flow: Flow, step: Step): Observation[] {
  const shuffles = consumersOf(flow, step).map((consumer) => nextShuffle(flow, consumer));
  const [shuffle] = shuffles;
  if (!shuffle || shuffles.some((each) => !each || mayUsePartitioning(each, step))) return [];
  const [name, next] = [quote(step.name), quote(shuffle.name)];
  const onKey = isJoin(shuffle) ? ` If it is there to even out skew, choose \`Hash\` on the join key of ${next}.` : "";
  return [
    {
      severity: "low",
      title: `Remove the repartitioning on ${name}`,
      stream: step.name,
      evidence: `${name} has ${partitioningOf(step)}, and then ${next} deals the same rows out again, so they are shuffled twice.`,
      fix: keepCurrentPartitioning(step) + onKey,
    },
  ];
}

/** Rows that are already split by the shuffle's own keys may stay where they are. */
function mayUsePartitioning(shuffle: Step, { partitioning }: Step): boolean {
  if (!partitioning || partitioning.type === "roundRobin") return false;
  const keys = new Set(columnsIn(shuffleKeysOf(shuffle) ?? []).map(({ name }) => name.toLowerCase()));
  return partitioning.columns.every((column) => column.type !== "column" || keys.has(column.name.toLowerCase()));
}
