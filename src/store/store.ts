import type { Kysely } from "kysely";
import type { Jobs } from "./jobs.js";
import type { Tables } from "./tables.js";

export interface Store {
  /** While the database is out of reach, queries fail quickly with an `UnavailableError`. */
  db: Kysely<Tables>;
  jobs: Jobs;
  isReachable(): Promise<boolean>;
  /** Lets running jobs finish or stop at their signal, and then disconnects. */
  close(): Promise<void>;
}
