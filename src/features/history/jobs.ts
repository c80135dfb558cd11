import type { Services } from "../services.js";

export function startHistoryJobs(_services: Services): void {}
