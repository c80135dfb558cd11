import { maxBy } from "../analysis/statistics.js";
import type { StoreKind } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { formatDuration, quote } from "../model/wording.js";
import { whyNoSteps } from "./engine/gaps.js";
import type { Rule } from "./engine/rule.js";
import { sinksOf } from "./run-facts/endpoints.js";
import { andTheOthers, writingTook } from "./run-facts/phrases.js";
import { isSlowBottleneck, severityOfBottleneck } from "./run-facts/weight.js";

const SQL_CHECKS =
  "Check the database's load during the run, and if it sat at a limit, scale it up for the load. Otherwise look at the table: every index and trigger slows an insert, and an update or upsert needs an index on its key columns.";

const CHECKS: Partial<Record<StoreKind, { fix: string; anchor?: string }>> = {
  sql: { fix: SQL_CHECKS, anchor: "azure-sql-database-sinks" },
  "other-database": { fix: SQL_CHECKS },
  synapse: {
    fix: "Under Settings, check that `Enable staging` is on, with a staging folder in the activity's Settings. Then check the pool's load during the run, and if it sat at a limit, scale it up for the load.",
    anchor: "azure-synapse-analytics-sinks",
  },
  file: {
    fix: "Check that Settings > `File name option` is `Default` and Optimize is `Use current partitioning`: a single file or custom names force a merge after the write. If they are, check the storage account for throttling, and that it is in the runtime's region.",
    anchor: "file-based-sinks",
  },
};

const DELTA =
  "Under Settings > Delta options, turn on `Optimized write` for fewer, larger files, and leave `Auto compact` to a quiet hour, as it runs after every write. For updates and upserts, partition the table so that each run rewrites only a little of it.";
const ANY_STORE =
  "Check the store's load and throttling during the run. For a database, scale it up for the load; for files, set Settings > `File name option` to `Default`, which writes one file for each partition.";

/** Parts of the write that Azure times by themselves. */
const DETAILS = [
  { key: "presqlduration", label: "its pre SQL script", isScript: true },
  { key: "postsqlduration", label: "its post SQL script", isScript: true },
  { key: "precommandsduration", label: "its file commands before the write", isScript: true },
  { key: "postcommandsduration", label: "its file commands after the write", isScript: true },
  { key: "tableoperationsqlduration", label: "moving rows from the temporary table", isScript: false },
];

export const slowSink: Rule = {
  id: "slow-sink",
  summary: "Writing as the bottleneck",
  phase: "write",
  url: guideUrl("sinks"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const [sink] = sinksOf(context);
    if (!sink || analysis.phases.writeMs === null) {
      return { notChecked: whyNoSteps(run, analysis) ?? "The run's sinks have no times." };
    }
    if (sink.ms === 0 || !isSlowBottleneck("write", analysis)) return [];

    const metrics = run.sinks.find(({ name }) => name === sink.name);
    const parts = [
      ...DETAILS.map((detail) => ({ ...detail, ms: metrics?.detailsMs.get(detail.key) ?? 0 })),
      { label: "post-processing", isScript: false, ms: metrics?.postProcessingMs ?? 0 },
    ];
    const part = maxBy(parts, ({ ms }) => ms);
    const main = part && part.ms >= sink.ms / 2 ? part : null;
    const checks = sink.format === "delta" ? { fix: DELTA, anchor: undefined } : sink.store && CHECKS[sink.store];
    return [
      {
        severity: severityOfBottleneck("write", analysis),
        title: `Speed up writing to ${quote(sink.name)}`,
        stream: sink.name,
        evidence: `${writingTook(sink, analysis)}${main ? ` It spent ${formatDuration(main.ms)} on ${main.label}.` : ""}${andTheOthers(sinksOf(context), analysis)}`,
        fix: main?.isScript
          ? `Most of the time is not the load itself. Under Settings on ${quote(sink.name)}, find ${main.label}, and tune that work or move it to an activity of its own.`
          : checks?.fix || ANY_STORE,
        url: guideUrl("sinks", checks?.anchor),
        spans: sink.spans,
      },
    ];
  },
};
