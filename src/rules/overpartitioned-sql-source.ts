import { mayBeSqlDatabase } from "../analysis/step-settings.js";
import { guideUrl } from "../model/guide.js";
import { formatCount, quote } from "../model/wording.js";
import type { Observation, Rule } from "./engine/rule.js";

/** The guide suggests 4 or 5 partitions. Up to twice that is left alone. */
const SUGGESTED_PARTITIONS = 5;
const MOST_PARTITIONS = 2 * SUGGESTED_PARTITIONS;

export const overpartitionedSqlSource: Rule = {
  id: "overpartitioned-sql-source",
  summary: "A SQL source that opens very many connections",
  phase: "read",
  url: guideUrl("sources", "azure-sql-database-sources"),
  needs: ["definition"],
  checkFlow: ({ flow }) =>
    flow.steps.flatMap((step): Observation[] => {
      const count = step.partitioning?.type === "source" ? (step.partitioning.count ?? 0) : 0;
      if (count <= MOST_PARTITIONS || !mayBeSqlDatabase(step)) return [];
      const name = quote(step.name);
      return [
        {
          severity: "medium",
          title: `Read ${name} in fewer partitions`,
          stream: step.name,
          evidence: `${name} has Source partitioning with ${formatCount(count)} partitions, each a query of its own against the database. Microsoft suggests 4 or 5.`,
          fix: `On ${name}, set Optimize > Number of partitions to ${SUGGESTED_PARTITIONS}, and raise it only while the read gets faster. To keep ${formatCount(count)}, scale the database up for the run.`,
        },
      ];
    }),
};
