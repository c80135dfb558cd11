import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { SUMMARY_JOB } from "../../src/features/summary/jobs.js";

/** Resolves once a whole turn of the posting job has run since the call, so that a test can assert that nothing came. */
export async function tick({ services: { store } }) {
  await store.jobs.wake(SUMMARY_JOB);
  const asked = sql`select 1 from pgboss.job where name = ${SUMMARY_JOB} and singleton_key = 'requested'`;
  while ((await asked.execute(store.db)).rows.length > 0) await sleep(20);
}

export function postsOf({ services: { store } }, channel) {
  return store.db.selectFrom("summary_posts").selectAll().where("channel", "=", channel).orderBy("due_at_ms").execute();
}
