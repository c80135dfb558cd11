import { literalOf } from "../analysis/step-settings.js";
import { guideUrl } from "../model/guide.js";
import { formatCount, plural, quote } from "../model/wording.js";
import { whyNoPartitions, whyNoSteps } from "./engine/gaps.js";
import type { Observation, Rule } from "./engine/rule.js";
import { type Endpoint, isSql, sinksOf } from "./run-facts/endpoints.js";
import { writingTook } from "./run-facts/phrases.js";
import { isSlow } from "./run-facts/weight.js";

/** Spark's default after a shuffle, which the guide says to keep unless the database cannot cope. */
const DEFAULT_PARTITIONS = 200;
/** From half the default, it is too many when this many write at once, or when each holds this few rows. */
const MANY_CONNECTIONS = 32;
const SMALL_PARTITION_ROWS = 10_000;
const MOST_WRITERS = 8;

export const overpartitionedSqlSink: Rule = {
  id: "overpartitioned-sql-sink",
  summary: "Very many partitions writing slowly to SQL",
  phase: "write",
  url: guideUrl("sinks", "azure-sql-database-sinks"),
  needs: ["run"],
  checkRun(context) {
    const { run, analysis } = context;
    const gap = analysis.stages.some((stage) => stage.partitions !== null)
      ? whyNoSteps(run, analysis)
      : whyNoPartitions(run, analysis);
    if (gap) return { notChecked: gap };
    return sinksOf(context).flatMap((sink): Observation[] => {
      const partitions =
        sink.partitions ?? analysis.stages.findLast((stage) => stage.sink === sink.name)?.partitions ?? 0;
      const writers = Math.min(partitions, analysis.workerCores);
      const isCrowded =
        writers >= MANY_CONNECTIONS || (sink.rows !== null && sink.rows / partitions < SMALL_PARTITION_ROWS);
      const isTooMany = partitions >= DEFAULT_PARTITIONS || (partitions >= DEFAULT_PARTITIONS / 2 && isCrowded);
      if (!writesRowsToSql(sink) || !isTooMany || !isSlow(sink.ms, analysis)) return [];
      const count = Math.min(analysis.workerCores, MOST_WRITERS);
      return [
        {
          severity: isCrowded || partitions > DEFAULT_PARTITIONS ? "high" : "medium",
          title: `Write to ${quote(sink.name)} from ${count} partitions instead of ${formatCount(partitions)}`,
          stream: sink.name,
          evidence: `${writingTook(sink, analysis)} Each of ${plural(partitions, "partition")} loads over a connection of its own.`,
          fix: `On ${quote(sink.name)}, choose Optimize > \`Set partitioning\` > \`Round robin\` with ${count} partitions. That adds a shuffle and makes each transaction larger, so compare the next run. If it is no faster, check the database's load, and scale it up if it sat at a limit.`,
          spans: sink.spans,
        },
      ];
    });
  },
};

/** A staged load writes files first, so its partitions never reach the database. */
function writesRowsToSql(sink: Endpoint): boolean {
  return isSql(sink) && (sink.step === null || literalOf(sink.step, "staged", false) === false);
}
