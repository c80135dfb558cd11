import type { Services } from "../services.js";

export function startScalingJobs(_services: Services): void {}
