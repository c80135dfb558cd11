import PgBoss from "pg-boss";
import { SECOND_MS } from "../model/time.js";
import { type Database, queryOnce } from "./database.js";

/**
 * The turns of each task, as pg-boss jobs in a queue of the task's name. At most two wait, the timed one and one
 * that was asked for, and a finished one is deleted, so the tables stay the same size for ever.
 */
export interface TurnQueue {
  create(task: string): Promise<void>;
  request(task: string): Promise<void>;
  /** Those with a turn that is due, under way, or left behind by a process that died. */
  tasksWithWork(tasks: string[]): Promise<string[]>;
  /** Takes all of a task's turns as one, and times the next. Only the holder of the task's lock may call it. */
  begin(task: string, nextInMs: number): Promise<string[]>;
  finish(task: string, jobIds: string[]): Promise<void>;
}

const WITH_WORK = `select distinct name as value from pgboss.job
  where name = any($1) and (state = 'active' or (state < 'active' and start_after <= now()))`;
const TAKEN = "select id as value from pgboss.job where name = $1 and state = 'active'";

/** Installs pg-boss's tables if they are missing. */
export async function openTurnQueue(database: Database): Promise<TurnQueue> {
  const db = { executeSql: (text: string, values: unknown[]) => queryOnce(database, text, values) };
  // Its supervisor would fail a long turn by its age. Here the task's lock tells whether a turn is alive.
  const boss = await new PgBoss({ db, supervise: false, schedule: false }).start();

  async function column(text: string, parameter: unknown): Promise<string[]> {
    const { rows } = await queryOnce(database, text, [parameter]);
    return (rows as { value: string }[]).map((row) => row.value);
  }

  return {
    create: (task) => boss.createQueue(task, { name: task, policy: "short" }),
    async request(task) {
      await boss.send(task, {}, { singletonKey: "requested" });
    },
    tasksWithWork: (tasks) => column(WITH_WORK, tasks),
    async begin(task, nextInMs) {
      await boss.fetch(task, { batchSize: 2, ignoreStartAfter: true });
      await boss.send(task, {}, { singletonKey: "timed", startAfter: nextInMs / SECOND_MS });
      return column(TAKEN, task);
    },
    async finish(task, jobIds) {
      await boss.deleteJob(task, jobIds);
    },
  };
}
