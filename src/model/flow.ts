import type { GraphStep } from "./run.js";

/** A place in a definition file. Live definitions have none. */
export interface Location {
  file: string;
  line: number;
}

export interface Flow {
  name: string;
  isFlowlet: boolean;
  location: Location | null;
  /** Azure's version mark, to set beside a run's `flowETag`. Only live definitions have one. */
  etag: string | null;
  /** In the script's order. Empty when the script is broken. */
  steps: Step[];
  /** The script's line and the cause. */
  parseError: string | null;
}

export interface Step extends GraphStep {
  location: Location | null;
  /** What a source or sink is connected to, where the definitions say. */
  connection: Connection | null;
}

export type StoreKind = "sql" | "synapse" | "other-database" | "cosmos" | "file" | "cache" | "other";

/** Holds no secret: of a linked service, only its kind and the names of its server and database are kept. */
export interface Connection {
  /** `sql` is the SQL Server family, and `synapse` a dedicated SQL pool. */
  store: StoreKind | null;
  /** In lower case: `delimited`, `json`, `xml`, `excel`, `parquet`, `delta`, `table`, `query` and so on. */
  format: string | null;
  dataset: string | null;
  linkedService: string | null;
  /** Null when given by a parameter or kept in a vault. */
  server: string | null;
  database: string | null;
  schema: string | null;
  table: string | null;
}
