import { type Kysely, sql } from "kysely";

const STATEMENTS = [
  `create table alerts (
    id bigint generated always as identity primary key,
    channel text not null,
    key text not null,
    source text not null,
    thread_ts text,
    raised_at_ms bigint not null,
    received_at_ms bigint not null,
    clues text,
    request text,
    match text,
    revision integer not null default 0,
    due_at_ms bigint,
    look_count integer not null default 0,
    failing_since_ms bigint,
    outcome text,
    unique (channel, key)
  )`,
  "create index alerts_due on alerts (due_at_ms) where due_at_ms is not null",
  "create index alerts_received on alerts (received_at_ms)",
  `create table alert_replies (
    alert_id bigint primary key references alerts on delete cascade,
    channel text not null,
    document text not null,
    flood_key text,
    repeat_of bigint references alert_replies on delete cascade,
    factory_id text,
    flow text,
    activity_run_id text,
    run_url text,
    failed_at_ms bigint,
    recovered_at_ms bigint,
    recovery_url text,
    revision integer not null default 0,
    due_at_ms bigint,
    failure_count integer not null default 0,
    post_count integer not null default 0,
    ts text,
    permalink text,
    shown_digest text,
    shown_at_ms bigint,
    is_abandoned boolean not null default false
  )`,
  "create index alert_replies_due on alert_replies (due_at_ms) where due_at_ms is not null",
  "create index alert_replies_flood on alert_replies (channel, flood_key) where flood_key is not null",
  "create index alert_replies_repeats on alert_replies (repeat_of) where repeat_of is not null",
  "create index alert_replies_run on alert_replies (activity_run_id)",
  `create table alert_mutes (
    channel text not null,
    name text not null,
    factory text not null,
    until_ms bigint not null,
    user_id text not null,
    primary key (channel, name, factory)
  )`,
  `create table alert_watches (
    channel text not null,
    name text not null,
    factory text not null,
    since_ms bigint not null,
    user_id text not null,
    mark bigint not null,
    primary key (channel, name, factory)
  )`,
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db);
}
