import type { Prices } from "../model/history.js";
import { HOUR_MS } from "../model/time.js";

/** Azure's retail prices for a core-hour in East US, September 2026. */
export const DEFAULT_PRICES: Prices = { currency: "USD", general: 0.27325, memoryOptimized: 0.34275 };

/** The driver's cores are billed too, and so is start-up. */
export function coreHoursOf(coreCount: number, durationMs: number): number {
  return (coreCount * durationMs) / HOUR_MS;
}

export function costOf(coreHours: number, computeType: string | null, prices: Prices = DEFAULT_PRICES): number {
  return coreHours * (isMemoryOptimized(computeType) ? prices.memoryOptimized : prices.general);
}

export function isMemoryOptimized(computeType: string | null): boolean {
  return /memory/i.test(computeType ?? "");
}

export function formatCost(amount: number, prices: Prices): string {
  return prices.currency === "USD" ? `$${amount.toFixed(2)}` : `${amount.toFixed(2)} ${prices.currency}`;
}
