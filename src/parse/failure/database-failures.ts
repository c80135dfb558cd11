import { guideUrl } from "../../model/guide.js";
import type { KnownFailure } from "./known-failure.js";
import { RETRY } from "./service-failures.js";

const SQL_DOCS = "https://learn.microsoft.com/en-us/azure/azure-sql/database/";
const SQL_ERRORS = `${SQL_DOCS}troubleshoot-common-errors-issues`;
const COSMOS_ERRORS = "https://learn.microsoft.com/en-us/azure/data-factory/connector-troubleshoot-azure-cosmos-db";

/** A bare number may be a row count or an id, so it counts only where a driver puts its error number. */
function sqlError(numbers: string, words: string): RegExp {
  const label = String.raw`(?:\berror(?: ?(?:code|number))?|\bSqlErrorNumber|\bmsg|\bcode|\bSQL|Exception)`;
  return new RegExp(String.raw`${label}[ :=#(]{1,4}(?:${numbers})\b(?! (?:rows|records))|${words}`, "i");
}

/** A source or sink reached a limit of its own. */
export const DATABASE_FAILURES: readonly KnownFailure[] = [
  {
    kind: "transaction-log-full",
    category: "database-limit",
    code: /^(?:9002|40552)$/,
    text: sqlError("9002|40552", "transaction log for database.{0,200} is full|excessive transaction log space"),
    example: { message: "The transaction log for database 'example' is full." },
    meaning: "The database's transaction log filled up, usually from one long transaction.",
    remedy:
      "Set a smaller `Batch size` in the sink's Settings, load in several parts, and check the pre and post SQL scripts for an index rebuild.",
    url: `${SQL_DOCS}troubleshoot-transaction-log-errors-issues`,
  },
  {
    kind: "database-worker-limit",
    category: "database-limit",
    code: /^(?:10928|10929|10936)$/,
    text: sqlError("10928|10929|10936", "(?:request|worker|session) limit for the (?:database|elastic pool)"),
    example: { message: "The request limit for the database has been reached." },
    meaning: "The database or its pool had no workers or sessions left.",
    remedy:
      "Use fewer partitions in the Optimize tab of the source or sink, run fewer loads at once, or scale the database up for the run.",
    url: `${SQL_ERRORS}#resource-governance-errors`,
  },
  {
    kind: "database-busy",
    category: "database-limit",
    code: /^40501$/,
    text: sqlError("40501", "service is currently busy"),
    example: { message: "The service is currently busy." },
    meaning: "The database was too busy and turned the request away.",
    remedy: `${RETRY} If it keeps happening, use fewer partitions or scale the database up for the run.`,
    url: SQL_ERRORS,
  },
  {
    kind: "database-unavailable",
    category: "database-limit",
    code: /^40613$/,
    text: sqlError("40613", String.raw`\bdatabase .{0,300}is not currently available|database when it is paused`),
    example: { message: "Database 'example' is not currently available." },
    meaning: "The database was not available: it was paused, waking up or being moved.",
    remedy: `Wake or resume a paused database before the flow starts, for example with a Lookup that retries. ${RETRY}`,
    url: SQL_ERRORS,
  },
  {
    kind: "database-full",
    category: "database-limit",
    code: /^40544$/,
    text: sqlError("40544", "has reached its size quota|could not allocate (?:space for object|a new page)"),
    example: { message: "The database has reached its size quota." },
    meaning: "The database, or its tempdb, is full.",
    remedy: "Raise the database's maximum size or delete data. If the message names tempdb, load in smaller parts.",
    url: SQL_ERRORS,
  },
  {
    kind: "database-deadlock",
    category: "database-limit",
    text: /deadlock victim|was deadlocked on|\bdeadlock detected\b/i,
    example: { message: "The transaction was chosen as the deadlock victim." },
    meaning: "The database ended the flow's transaction to break a deadlock.",
    remedy:
      "Keep other writers off the table during the load. For updates and upserts, index the key columns and hash the sink's partitions on them.",
    url: guideUrl("sinks"),
  },
  {
    kind: "cosmos-throughput-not-reset",
    category: "database-limit",
    code: /^DF-Cosmos-FailToResetThroughput/i,
    example: { code: "DF-Cosmos-FailToResetThroughput", message: "The throughput was not put back." },
    meaning: "Cosmos DB's throughput could not be put back, because another scale operation was running.",
    remedy:
      "Check the container's throughput now and lower it yourself, since the raised RU/s may still be billed. Autoscale avoids this.",
    url: guideUrl("troubleshooting", "error-code-df-cosmos-failtoresetthroughput"),
  },
  {
    kind: "cosmos-throttled",
    category: "database-limit",
    text: /request rate is (?:too )?large|RequestRateTooLarge|more request units may be needed/i,
    example: { message: "Request rate is large." },
    meaning: "Cosmos DB throttled the flow, which used more request units than the container has.",
    remedy:
      "Raise the container's RU/s or turn on autoscale. Otherwise lower the sink's `Batch size` and `Write throughput budget`.",
    url: `${COSMOS_ERRORS}#error-message-request-rate-is-large`,
  },
  {
    kind: "cosmos-request-too-large",
    category: "database-limit",
    text: /request size is too large|RequestEntityTooLarge/i,
    example: { message: "Request size is too large." },
    meaning: "One request to Cosmos DB was over its limit of 2 MB.",
    remedy: "Lower the sink's `Batch size` until batch size times row size is under 2 MB.",
    url: COSMOS_ERRORS,
  },
  {
    kind: "cosmos-delete-failed",
    category: "database-limit",
    code: /^DF-Cosmos-DeleteDataFailed/i,
    example: { code: "DF-Cosmos-DeleteDataFailed", message: "Documents could not be deleted." },
    meaning: "Cosmos DB did not delete the documents: it was throttled or timed out, or a document was already gone.",
    remedy:
      "Raise the container's RU/s or turn on autoscale. After a timeout, set the sink's `Batch size` to about 1000. If a document was not found, check the ids and partition keys.",
    url: guideUrl("troubleshooting", "error-code-df-cosmos-deletedatafailed"),
  },
  {
    kind: "data-explorer-timeout",
    category: "timeout",
    code: /^DF-AzureDataExplorer-(?:Read|Write)Timeout/i,
    example: { code: "DF-AzureDataExplorer-ReadTimeout", message: "The operation took too long." },
    meaning: "Azure Data Explorer did not finish within the time that the source or sink allows.",
    remedy: "Raise `Timeout` in the options of that source or sink.",
    url: guideUrl("troubleshooting", "error-code-df-azuredataexplorer-readtimeout"),
  },
];
