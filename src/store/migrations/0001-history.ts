import { type Kysely, sql } from "kysely";

const STATEMENTS = [
  `create table runs (
    position bigint generated always as identity primary key,
    factory_id text not null,
    activity_run_id text not null,
    pipeline_run_id text,
    flow text not null,
    pipeline text,
    activity text,
    status text,
    is_rerun boolean not null,
    started_at_ms bigint not null,
    ended_at_ms bigint,
    duration_ms double precision,
    startup_ms double precision,
    read_ms double precision,
    transform_ms double precision,
    write_ms double precision,
    other_ms double precision,
    bottleneck text not null,
    rows_read double precision,
    rows_written double precision,
    runtime text,
    core_count double precision,
    compute_type text,
    has_ttl boolean,
    billed_core_hours double precision,
    flow_etag text,
    failure_category text,
    findings json not null,
    unique (factory_id, activity_run_id)
  )`,
  "create index runs_by_start on runs (started_at_ms, position)",
  "create index runs_by_flow on runs (factory_id, lower(flow), started_at_ms)",
  "create index runs_by_runtime on runs (factory_id, lower(runtime), started_at_ms)",
  `create table collection_marks (
    factory_id text primary key,
    listed_from_ms bigint not null,
    listed_until_ms bigint not null,
    swept_until_ms bigint not null,
    is_backfilled boolean not null
  )`,
  `create table pipeline_runs (
    factory_id text not null,
    run_id text not null,
    pipeline text not null,
    status text,
    is_rerun boolean not null,
    started_at_ms bigint,
    ended_at_ms bigint,
    updated_at_ms bigint not null,
    attempts integer not null default 0,
    read_after_ms bigint,
    primary key (factory_id, run_id)
  )`,
  "create index pipeline_runs_unread on pipeline_runs (factory_id, updated_at_ms) where read_after_ms is not null",
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db);
}
