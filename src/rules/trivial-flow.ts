import { assignmentsIn, clauseOf, hasSetting, literalOf } from "../analysis/step-settings.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";
import { someOf } from "./wording/definition-phrases.js";

const COPY_FORMATS = new Set([null, ..."delimited json parquet avro orc excel xml table query document".split(" ")]);
/** What a Copy activity cannot do, or not by a setting of its own. */
const BEYOND_COPY_SETTINGS = "databaseType rowUrlColumn rowFolderUrlColumn moveFiles limit".split(" ");
const BEYOND_COPY_SWITCHES = "enableCdc enableNativeCdc recreate updateable deletable".split(" ");

export const trivialFlow: Rule = {
  id: "trivial-flow",
  summary: "A flow that only moves or renames columns",
  phase: "startup",
  url: guideUrl("overview"),
  needs: ["definition"],
  checkFlow: ({ flow }) => observe(flow),
};

function observe(flow: Flow): Observation[] {
  if (flow.isFlowlet || !flow.steps.every(isWithinCopy)) return [];
  const sources = flow.steps.filter((step) => step.kind === "source").map(({ name }) => name);
  const sinks = flow.steps.filter((step) => step.kind === "sink" && step.inputs.length > 0).map(({ name }) => name);
  if (sources.length === 0 || sinks.length === 0) return [];
  const renames = flow.steps.some((step) => clauseOf(step, "mapColumn"));
  return [
    {
      severity: "low",
      title: `Replace ${quote(flow.name)} with a Copy activity`,
      stream: null,
      evidence: `${quote(flow.name)} only moves ${renames ? "and maps " : ""}columns from ${someOf(sources)} to ${someOf(sinks)}, and needs a Spark cluster to do it.`,
      fix: `In the pipeline, replace the Data flow activity with ${sinks.length > 1 ? "one Copy activity for each sink" : "a Copy activity"}${renames ? ", and set the columns on its Mapping tab" : ""}. Copy starts no cluster. For a very large load, time both first.`,
    },
  ];
}

function isWithinCopy(step: Step): boolean {
  if (step.kind === "select") return mapsByName(step);
  const { connection, partitioning } = step;
  if (!connection || connection.store === "cache" || connection.store === "other") return false;
  return (
    COPY_FORMATS.has(connection.format) &&
    // Partitioning on a sink shapes the files that it writes.
    (step.kind === "source" || partitioning === null || partitioning.type === "single") &&
    !BEYOND_COPY_SETTINGS.some((key) => hasSetting(step, key)) &&
    BEYOND_COPY_SWITCHES.every((key) => literalOf(step, key, false) === false) &&
    mapsByName(step)
  );
}

/** Copy has no mapping by rule. */
function mapsByName(step: Step): boolean {
  return (clauseOf(step, "mapColumn")?.args ?? []).every(
    (arg) => arg.type === "column" || assignmentsIn([arg])[0]?.value.type === "column",
  );
}
