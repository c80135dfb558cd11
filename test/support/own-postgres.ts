import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe } from "vitest";
import { ROOT } from "./cli.js";

/** Tests that stop a server, and so need Debian's PostgreSQL to start one of their own. */
export const describeWithOwnPostgres = describe.skipIf(
  !process.env.DATAFLOW_TEST_DATABASE_URL || !existsSync("/usr/lib/postgresql"),
);

async function run(script, folder = "") {
  const args = ["-ec", `source "$1"; postgres_dir="$2"; ${script}`, "bash", join(ROOT, ".ci/postgres.sh"), folder];
  return (await promisify(execFile)("bash", args)).stdout.trim();
}

export async function startOwnPostgres() {
  const [folder, url] = (await run('start_postgres; echo "$postgres_dir $DATAFLOW_TEST_DATABASE_URL"')).split(" ");
  return {
    url,
    stop: () => run("control_postgres stop --mode=fast", folder),
    // Unlike `start`, this keeps the earlier options, and so the port.
    start: () => run("control_postgres restart", folder),
    remove: () => run("stop_postgres", folder),
  };
}
