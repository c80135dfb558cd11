import { setMaxListeners } from "node:events";
import type { Logger } from "pino";
import { messageOf } from "../model/errors.js";
import { SECOND_MS } from "../model/time.js";
import { within } from "../runtime/within.js";
import type { Database } from "./database.js";
import type { Jobs } from "./jobs.js";
import type { TurnQueue } from "./turn-queue.js";

const POLL_MS = 500;
/** Less than the 30 s that container platforms allow between SIGTERM and SIGKILL. */
const DRAIN_MS = 20 * SECOND_MS;

interface Task {
  name: string;
  intervalMs: number;
  run: (signal: AbortSignal) => Promise<void>;
  hasQueue: boolean;
  turn: { stop: AbortController; done: Promise<void> } | null;
}

export interface JobRunner extends Jobs {
  /** Tasks may be added before the store is ready. They begin here. */
  start(queue: TurnQueue): void;
  stop(): Promise<void>;
}

export function createJobRunner(database: Database, log: Logger): JobRunner {
  const tasks = new Map<string, Task>();
  let turnQueue: TurnQueue | null = null;
  let polling: Promise<void> = Promise.resolve();
  let isStopped = false;
  let isNudged = false;
  let endPause = () => {};

  function nudge(): void {
    isNudged = true;
    endPause();
  }

  async function pause(): Promise<void> {
    if (!isNudged) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MS);
        endPause = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
    isNudged = false;
  }

  async function keepPolling(queue: TurnQueue): Promise<void> {
    let isFailing = false;
    while (!isStopped) {
      try {
        await poll(queue);
        if (isFailing) log.info("Jobs are running again");
        isFailing = false;
      } catch (error) {
        if (!isFailing) log.warn({ reason: messageOf(error) }, "Jobs are waiting for the store");
        isFailing = true;
      }
      await pause();
    }
  }

  async function poll(queue: TurnQueue): Promise<void> {
    for (const task of tasks.values()) {
      if (task.hasQueue) continue;
      await queue.create(task.name);
      await queue.request(task.name);
      task.hasQueue = true;
    }
    const idle = [...tasks.values()].filter((task) => task.turn === null);
    if (idle.length === 0) return;
    const due = new Set(await queue.tasksWithWork(idle.map((task) => task.name)));
    for (const task of idle) if (due.has(task.name) && !isStopped) startTurn(queue, task);
  }

  function startTurn(queue: TurnQueue, task: Task): void {
    const stop = new AbortController();
    const done = takeTurn(queue, task, stop)
      .catch((error) => {
        log.warn({ job: task.name, reason: messageOf(error) }, "A job's turn could not be recorded");
        return false;
      })
      .then((hasRun) => {
        task.turn = null;
        // Another turn may have been asked for meanwhile.
        if (hasRun) nudge();
      });
    task.turn = { stop, done };
  }

  async function takeTurn(queue: TurnQueue, task: Task, stop: AbortController): Promise<boolean> {
    const lock = await database.tryLock(`job:${task.name}`);
    if (!lock) return false;
    const abort = () => stop.abort();
    // Every running turn listens to the one, and a turn may wait on the other in many places at once.
    setMaxListeners(0, lock.lost, stop.signal);
    lock.lost.addEventListener("abort", abort);
    try {
      // Another replica may have taken the turn between the poll and the lock.
      if ((await queue.tasksWithWork([task.name])).length === 0) return false;
      const jobIds = await queue.begin(task.name, task.intervalMs);
      if (jobIds.length === 0 || stop.signal.aborted || lock.lost.aborted) return false;
      try {
        await task.run(stop.signal);
      } catch (error) {
        if (!stop.signal.aborted) log.error({ job: task.name, err: error }, "A job's turn failed");
      }
      // A turn that was cut short stays in the queue, for whichever replica gets the lock next.
      if (stop.signal.aborted) return false;
      await queue.finish(task.name, jobIds);
      return true;
    } finally {
      lock.lost.removeEventListener("abort", abort);
      await lock.release();
    }
  }

  return {
    every(name, intervalMs, run) {
      if (tasks.has(name)) throw new Error(`There is already a job named ${name}.`);
      tasks.set(name, { name, intervalMs, run, hasQueue: false, turn: null });
      nudge();
    },
    async wake(name) {
      try {
        await turnQueue?.request(name);
        nudge();
      } catch (error) {
        log.warn({ job: name, reason: messageOf(error) }, "A job could not be woken, and waits for its timed turn");
      }
    },
    start(queue) {
      turnQueue = queue;
      polling = keepPolling(queue);
    },
    async stop() {
      isStopped = true;
      nudge();
      const turns = [...tasks.values()].flatMap((task) => task.turn ?? []);
      for (const turn of turns) turn.stop.abort();
      await within(DRAIN_MS, Promise.all([polling, ...turns.map((turn) => turn.done)]));
    },
  };
}
