import { type Kysely, sql } from "kysely";

// src/store/scaling/tables.ts says what each table holds.
const STATEMENTS = [
  `create table scaling_ledgers (
    key text primary key,
    version integer not null,
    hold text
  )`,
  "create sequence scaling_plan_ids as integer",
  `create table scaling_plans (
    id integer primary key,
    ledger_key text not null references scaling_ledgers,
    is_open boolean not null,
    plan text not null
  )`,
  "create index scaling_plans_open on scaling_plans (ledger_key) where is_open",
  `create table scaling_events (
    id bigint generated always as identity primary key,
    ledger_key text not null,
    database text not null,
    plan_ids integer[] not null,
    at_ms bigint not null,
    event text not null
  )`,
  "create index scaling_events_database on scaling_events (database, id)",
  "create index scaling_events_plans on scaling_events using gin (plan_ids)",
  `create table scaling_outbox (
    id bigint generated always as identity primary key,
    attempt_count integer not null default 0,
    outgoing text not null
  )`,
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db);
}
