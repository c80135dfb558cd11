import type { Call } from "../../model/expression.js";
import type { Partitioning } from "../../model/flow.js";

const TYPES = new Map<unknown, Partitioning["type"]>([
  ["hash", "hash"],
  ["roundRobin", "roundRobin"],
  ["key", "key"],
  ["dynamicRange", "dynamicRange"],
  ["range", "range"],
  ["external", "source"],
]);

/** Reads `partitionBy(type, count, column…)`. */
export function readPartitioning(clause: Call): Partitioning {
  const [name, size, ...columns] = clause.args;
  const type = (name?.type === "literal" && TYPES.get(name.value)) || "unknown";
  const count = type !== "key" && size?.type === "literal" && typeof size.value === "number" ? size.value : null;
  return { type: type === "hash" && count === 1 ? "single" : type, count, columns };
}
