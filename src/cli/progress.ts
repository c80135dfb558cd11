const QUIET_MS = 2000;

/** Reports on standard error, but only once the work has proved long, and then every few seconds. */
export function createProgress(): (message: string) => void {
  let lastReportMs = performance.now();
  return (message) => {
    if (performance.now() - lastReportMs < QUIET_MS) return;
    lastReportMs = performance.now();
    process.stderr.write(`${message}\n`);
  };
}

/** The same for one long wait. */
export async function withProgress<T>(message: string, work: Promise<T>): Promise<T> {
  const timer = setInterval(() => process.stderr.write(`${message}\n`), QUIET_MS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}
