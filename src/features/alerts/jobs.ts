import type { Services } from "../services.js";

export function startAlertJobs(_services: Services): void {}
