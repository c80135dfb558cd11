import type { StoreKind } from "./flow.js";

// Each pattern covers a store's dataset type, its linked service type and its `store:` in a script.
const STORES: readonly [RegExp, StoreKind][] = [
  [/^cache$/, "cache"],
  [/^(azuresqldw|sqldw|sqlpool|(azure)?synapse)/, "synapse"],
  [/^(azuresql|sqlserver|sqlmi|amazonrdsforsqlserver)/, "sql"],
  [/^(cosmosdb|documentdb)/, "cosmos"],
  [/mysql|mariadb|postgres|snowflake|oracle|warehouse|hive/, "other-database"],
  [/^(azureblob|azuredatalakestore|azurefilestorage|azurestorage|adls|blob|amazons3|sftp|lakehouse|binary)/, "file"],
];

const FILE_FORMATS = new Set(["delimited", "json", "xml", "excel", "parquet", "avro", "orc", "delta", "cdm"]);

export function storeOfType(type: string | null): StoreKind | null {
  if (type === null) return null;
  if (fileFormatOf(type)) return "file";
  const lowerCase = type.toLowerCase();
  return STORES.find(([pattern]) => pattern.test(lowerCase))?.[1] ?? "other";
}

/** From a dataset's type or a script's `format:`. */
export function fileFormatOf(type: string | null): string | null {
  const format = type === "DelimitedText" ? "delimited" : (type?.toLowerCase() ?? "");
  return FILE_FORMATS.has(format) ? format : null;
}
