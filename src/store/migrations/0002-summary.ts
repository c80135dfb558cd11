import { type Kysely, sql } from "kysely";

const STATEMENTS = [
  `create table summary_channels (
    channel text primary key,
    schedules text not null,
    user_id text,
    file_schedules text not null,
    next_due_ms bigint
  )`,
  `create table summary_posts (
    channel text not null,
    due_at_ms bigint not null,
    from_ms bigint not null,
    previous_from_ms bigint not null,
    state text not null,
    claimed_at_ms bigint not null,
    wait_until_ms bigint not null,
    try_at_ms bigint not null,
    try_count integer not null default 0,
    was_sent boolean not null default false,
    ts text,
    primary key (channel, due_at_ms)
  )`,
  "create index summary_posts_pending on summary_posts (try_at_ms) where state = 'pending'",
];

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const statement of STATEMENTS) await sql.raw(statement).execute(db);
}
