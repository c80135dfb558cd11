/** Durable work, run by pg-boss. A job runs at least once, so its handler must be safe to repeat. */
export interface Jobs {
  /**
   * Runs a task about every `intervalMs`, on one replica at a time, and once soon after start-up. A turn that
   * throws is logged, and a turn lost to a killed process holds up the next by seconds at most.
   */
  every(name: string, intervalMs: number, task: (signal: AbortSignal) => Promise<void>): void;
  /** Asks for a turn of that task now. One that is asked for during a turn follows it. It never fails. */
  wake(name: string): Promise<void>;
}
