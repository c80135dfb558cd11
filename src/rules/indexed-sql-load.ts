import { literalOf, settingOf } from "../analysis/step-settings.js";
import type { Step } from "../model/flow.js";
import { guideUrl } from "../model/guide.js";
import { fence, quote } from "../model/wording.js";
import { whyNoStores } from "./engine/gaps.js";
import type { Observation, Rule } from "./engine/rule.js";
import { type Endpoint, sinksOf } from "./run-facts/endpoints.js";
import { writingTook } from "./run-facts/phrases.js";
import { sqlTableOf } from "./run-facts/sql-names.js";
import { isSlow } from "./run-facts/weight.js";

/** A rebuild reads the whole table, which a small load does not repay. */
const LARGE_LOAD_ROWS = 500_000;
/** These find rows by key, which needs the indexes. A recreated table has none. */
const RULED_OUT_BY = ["updateable", "upsertable", "deletable", "recreate"];

export const indexedSqlLoad: Rule = {
  id: "indexed-sql-load",
  summary: "A slow, large SQL load that keeps every index up to date",
  phase: "write",
  url: guideUrl("sinks", "disabling-indexes-using-a-sql-script"),
  needs: ["run", "definition"],
  checkRun(context) {
    const gap = whyNoStores(context.run, context.analysis);
    if (gap) return { notChecked: gap };
    return sinksOf(context)
      .filter((sink) => isLargeInsert(sink) && isSlow(sink.ms, context.analysis))
      .map((sink): Observation => {
        const table = sqlTableOf(sink) ?? "[<schema>].[<table>]";
        const scripts = `-- Pre SQL script\n${forEachIndex(table, "DISABLE")}\n\n-- Post SQL script\n${forEachIndex(table, "REBUILD")}`;
        return {
          severity: "medium",
          title: `Disable the secondary indexes while ${quote(sink.name)} loads`,
          stream: sink.name,
          evidence: `${writingTook(sink, context.analysis)} No script turns off the table's indexes, so any that it has are updated row by row.`,
          fix: `Under Settings on ${quote(sink.name)}, add these scripts, which touch only non-unique nonclustered indexes. They pay when the load is a large part of the table. Queries are slower until the rebuild, and after a failed run you must run the second one yourself. If the table has no such index, check the database's load instead.${fence(scripts)}`,
          spans: sink.spans,
        };
      });
  },
};

function isLargeInsert({ store, rows, step }: Endpoint): boolean {
  if (store !== "sql" || step === null || (rows ?? 0) < LARGE_LOAD_ROWS) return false;
  return !mayHandleIndexes(step) && RULED_OUT_BY.every((key) => literalOf(step, key, false) === false);
}

/** A procedure or an expression may do it out of sight. */
function mayHandleIndexes(step: Step): boolean {
  const scripts = settingOf(step, "preSQLs");
  return (
    scripts.state === "unknown" ||
    (scripts.state === "literal" && /\b(index|exec|execute)\b/i.test(String(scripts.value)))
  );
}

/** Disabling a clustered index makes the table unwritable, and disabling a unique one drops its guarantee. */
function forEachIndex(table: string, action: "DISABLE" | "REBUILD"): string {
  const inText = table.replaceAll("'", "''");
  return [
    "DECLARE @sql nvarchar(max) = N'';",
    `SELECT @sql += N'ALTER INDEX ' + QUOTENAME(name) + N' ON ${inText} ${action};' FROM sys.indexes`,
    `WHERE object_id = OBJECT_ID(N'${inText}') AND type_desc = 'NONCLUSTERED' AND is_unique = 0;`,
    "EXEC (@sql);",
  ].join("\n");
}
