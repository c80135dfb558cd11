import type { Services } from "../services.js";

export function startSummaryJobs(_services: Services): void {}
