import { z } from "zod";
import { matchesWildcard } from "../model/wildcard.js";
import { quote } from "../model/wording.js";
import type { AzureAccess } from "./access.js";

const patterns = z.array(z.string()).nullish();
const replySchema = z.object({ value: z.array(z.object({ actions: patterns, notActions: patterns })) });

/** Whether the bot's roles grant an action, which tells of a write without making one. Null: Azure would not say. */
export async function isPermitted(access: AzureAccess, resourceId: string, action: string): Promise<boolean | null> {
  const reply = await access
    .request(
      {
        action: `list the permissions on ${quote(resourceId)}`,
        resourceId,
        permission: "Microsoft.Authorization/permissions/read",
      },
      { url: `${encodeURI(resourceId)}/providers/Microsoft.Authorization/permissions?api-version=2022-04-01` },
    )
    .catch(() => null);
  const roles = replySchema.safeParse(reply?.body).data?.value;
  const covers = (list: z.output<typeof patterns>) => (list ?? []).some((pattern) => matchesWildcard(pattern, action));
  return roles?.some(({ actions, notActions }) => covers(actions) && !covers(notActions)) ?? null;
}
