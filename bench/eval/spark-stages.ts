import { readFileSync } from "node:fs";
import { z } from "zod";
import { largest, sum } from "../../src/analysis/statistics.js";

const SparkStage = z.object({
  log: z.string(),
  stage: z.number(),
  elapsedMs: z.number(),
  cores: z.number(),
  ranAlone: z.boolean(),
  partitionTimes: z.array(z.number()),
  partitionCounts: z.array(z.number()),
});
export type SparkStage = z.infer<typeof SparkStage>;

export const BALANCED_RATIO = 1.35;

export function readSparkStages(path: string): SparkStage[] {
  const lines = readFileSync(path, "utf8").trim().split("\n");
  return lines.map((line) => SparkStage.parse(JSON.parse(line)));
}

/** By rows alone. A stage with one partition, with no row counts, or between the two classes has no label. */
export function labelOf({ partitionCounts: rows }: SparkStage): "balanced" | "skewed" | null {
  const total = sum(rows);
  if (rows.length < 2 || total === 0) return null;
  if (largest(rows) * rows.length <= BALANCED_RATIO * total) return "balanced";
  const heaviestFifth = rows.toSorted((a, b) => b - a).slice(0, Math.ceil(rows.length / 5));
  return sum(heaviestFifth) >= 0.8 * total ? "skewed" : null;
}
