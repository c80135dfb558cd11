import pLimit from "p-limit";
import { SECOND_MS } from "../model/time.js";
import type { Connection, Database, Lock } from "./database.js";

const HEARTBEAT_MS = SECOND_MS;
/** A holder gives up well before the server, which takes 25 s of silence, hands its locks to another. */
const GIVE_UP_AFTER_MS = 15 * SECOND_MS;
const NOTICE_A_DEAD_PEER =
  "set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3";
const KEY = "hashtextextended('dataflow-doctor:' || $1, 0)";

interface Session {
  connection: Connection;
  ended: AbortController;
}

/** PostgreSQL's advisory locks, all on one connection: the server frees them the moment that it closes. */
export function createSessionLocks(connect: () => Promise<Connection>): Pick<Database, "tryLock" | "close"> {
  const oneAtATime = pLimit(1);
  let current: Session | null = null;

  function end(session: Session): void {
    if (session.ended.signal.aborted) return;
    if (current === session) current = null;
    session.ended.abort();
    session.connection.release(true);
  }

  async function ask(session: Session, text: string, parameters: unknown[] = []): Promise<unknown[]> {
    const giveUp = setTimeout(() => end(session), GIVE_UP_AFTER_MS);
    try {
      return (await session.connection.query(text, parameters)).rows;
    } catch (error) {
      end(session);
      throw error;
    } finally {
      clearTimeout(giveUp);
    }
  }

  /** A failure ends the session, and that is all that the holders need to hear of it. */
  async function tell(session: Session, text: string, parameters: unknown[] = []): Promise<void> {
    await oneAtATime(() => (session === current ? ask(session, text, parameters) : null)).catch(() => {});
  }

  function beat(session: Session): void {
    if (session !== current) return;
    setTimeout(() => void tell(session, "select 1").then(() => beat(session)), HEARTBEAT_MS).unref();
  }

  async function open(): Promise<Session> {
    const session = { connection: await connect(), ended: new AbortController() };
    await ask(session, NOTICE_A_DEAD_PEER);
    current = session;
    beat(session);
    return session;
  }

  async function tryLock(name: string): Promise<Lock | null> {
    const session = current ?? (await open());
    const granted = await ask(session, `select 1 where pg_try_advisory_lock(${KEY})`, [name]);
    if (granted.length === 0) return null;
    return { lost: session.ended.signal, release: () => tell(session, `select pg_advisory_unlock(${KEY})`, [name]) };
  }

  return {
    tryLock: (name) => oneAtATime(tryLock, name),
    close: () => oneAtATime(() => (current ? end(current) : undefined)),
  };
}
