import { literalOf, mayBeSqlDatabase } from "../analysis/step-settings.js";
import { isTiny } from "../analysis/stream-size.js";
import type { Flow, Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { formatCount, plural, quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";

/** The guide names no figure. Below this, a million rows take more than 2,000 round trips. */
const LEAST_SQL_BATCH_ROWS = 500;
/** A Cosmos DB request holds at most 2 MB, so large documents call for small batches. */
const LEAST_COSMOS_BATCH_ROWS = 20;
const EXAMPLE_ROWS = 1_000_000;

export const smallBatchSize: Rule = {
  id: "small-batch-size",
  summary: "A database source or sink with a tiny batch size",
  phase: "write",
  url: guideUrl("sinks", "azure-sql-database-sinks"),
  needs: ["definition"],
  checkFlow: ({ flow }) => flow.steps.flatMap((step) => observe(flow, step)),
};

function observe(flow: Flow, step: Step): Observation[] {
  const isCosmos = step.connection?.store === "cosmos";
  if (!isCosmos && !mayBeSqlDatabase(step)) return [];
  const rows = literalOf(step, "batchSize");
  const leastRows = isCosmos ? LEAST_COSMOS_BATCH_ROWS : LEAST_SQL_BATCH_ROWS;
  if (typeof rows !== "number" || rows <= 0 || rows >= leastRows || isTiny(flow, step)) return [];

  const name = quote(step.name);
  const isSink = step.kind === "sink";
  const limit = isCosmos
    ? "Keep batch size times document size under 2 MB."
    : "Larger batches take more memory, so go up in steps if rows are very wide.";
  return [
    {
      severity: "medium",
      title: `Raise the batch size of ${name}`,
      stream: step.name,
      phase: isSink ? "write" : "read",
      url: isSink
        ? guideUrl("sinks", isCosmos ? "azure-cosmos-db-sinks" : "azure-sql-database-sinks")
        : guideUrl("sources", "azure-sql-database-sources"),
      evidence: `${name} has a batch size of ${plural(rows, "row")}, so a million rows take ${formatCount(EXAMPLE_ROWS / rows)} round trips.`,
      fix: `On ${name}, clear ${isSink ? "Settings" : "Source options"} > Batch size to use the default. ${limit}`,
    },
  ];
}
