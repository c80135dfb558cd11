import type { Services } from "../../src/features/services.js";
import type { Route } from "../../src/runtime/http-server.js";

export function azureMonitorRoutes(_services: Services): Route[] {
  return [];
}
