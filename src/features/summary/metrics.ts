import { Counter, type Registry } from "prom-client";
import { memoize } from "../../analysis/memoize.js";

const OUTCOMES = ["posted", "found", "retried", "abandoned"] as const;

export const postCounterOf = memoize((registry: Registry) => {
  const counter = new Counter({
    name: "dataflow_summary_posts_total",
    help: "Scheduled summaries posted, found in Slack after a doubt, retried or abandoned",
    labelNames: ["outcome"],
    registers: [registry],
  });
  // A series that is born at 1 shows no increase, and a weekly event would never trip an alert.
  for (const outcome of OUTCOMES) counter.inc({ outcome }, 0);
  return counter;
});
