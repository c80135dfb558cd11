import type { StoreKind } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { quote } from "../model/wording.js";
import { whyNoSteps } from "./engine/gaps.js";
import type { Rule } from "./engine/rule.js";
import { sourcesOf } from "./run-facts/endpoints.js";
import { andTheOthers, readingTook, timeAndShare } from "./run-facts/phrases.js";
import { isSlowBottleneck, severityOfBottleneck } from "./run-facts/weight.js";

const DATABASE_CHECKS =
  "Under Source options, read with a query that returns only the rows and columns you need. Run that query on the database and check its load: if it is slow there too, index or scale the database.";

const CHECKS: Partial<Record<StoreKind, { fix: string; anchor?: string }>> = {
  sql: {
    fix: `${DATABASE_CHECKS} \`Read uncommitted\` avoids waiting for locks, if dirty reads are acceptable.`,
    anchor: "azure-sql-database-sources",
  },
  synapse: {
    fix: "Under Source options, check that `Enable staging` is on, with a staging folder in the activity's Settings. Read with a query that returns only the rows and columns you need, and check the pool's load during the run.",
    anchor: "azure-synapse-analytics-sources",
  },
  "other-database": { fix: DATABASE_CHECKS, anchor: "read-using-query" },
  cosmos: {
    fix: "Check the container for throttled requests (429) during the run. If there are any, raise Source options > `Throughput`, which costs request units while the flow runs; if not, read fewer documents with a query.",
  },
  file: {
    fix: "Read less: under Source options, narrow `Wildcard paths`, or read only new files with `Filter by last modified`. Keep Optimize on `Use current partitioning`, and have files written as Parquet of about 128 MB each.",
    anchor: "file-based-sources",
  },
};

const ANY_STORE =
  "Under Source options, read only the rows and columns you need, with a query or a narrower path. Check the store's own load during the run, and keep it in the same region as the runtime.";

export const slowSource: Rule = {
  id: "slow-source",
  summary: "Reading as the bottleneck",
  phase: "read",
  url: guideUrl("sources"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    if (analysis.phases.readMs === null)
      return { notChecked: whyNoSteps(run, analysis) ?? "The run's stages have no times." };
    if (!isSlowBottleneck("read", analysis)) return [];

    const source = sourcesOf(context).find(({ ms }) => ms > 0);
    const checks = source?.store ? CHECKS[source.store] : undefined;
    const took = source
      ? `${readingTook(source, analysis)}${andTheOthers(sourcesOf(context), analysis)}`
      : `Reading took ${timeAndShare(analysis.phases.readMs, analysis)}.`;
    const rest = analysis.otherCandidate === "write" ? "writing" : "transforming";
    return [
      {
        severity: severityOfBottleneck("read", analysis),
        title: `Speed up reading ${source ? quote(source.name) : "the sources"}`,
        stream: source?.name ?? null,
        evidence: analysis.otherCandidate
          ? `${took} Some of that may be ${rest}, which Azure times together with it.`
          : took,
        fix: checks?.fix ?? ANY_STORE,
        url: guideUrl("sources", checks?.anchor),
        spans: source?.spans ?? analysis.stages.filter((stage) => stage.phase === "read"),
      },
    ];
  },
};
