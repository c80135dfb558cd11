import { RESOURCE_GROUP_PATH, type SandboxRoute } from "./route.js";

/** Lists the caller's rights on any resource: every action but those that are denied. */
export function permissionsRoute(deniedActions: () => string[]): SandboxRoute {
  return {
    name: "list permissions",
    method: "GET",
    path: new RegExp(`^${RESOURCE_GROUP_PATH}/.+/providers/Microsoft.Authorization/permissions$`, "i"),
    apiVersions: ["2022-04-01"],
    permission: "Microsoft.Authorization/permissions/read",
    handle: () => ({ body: { value: [{ actions: ["*"], notActions: deniedActions() }] } }),
  };
}
