import { messageOf, UserError } from "../../model/errors.js";
import type { Scaling } from "./scaling.js";

export function isGroup(id: string): boolean {
  return id.startsWith("S");
}

/** Asks Slack each time. It throws when the answer cannot be had, so that doubt never counts as a yes. */
export async function isApprover({ slack, settings }: Scaling, userId: string): Promise<boolean> {
  const approvers = settings?.approvers ?? [];
  if (approvers.includes(userId)) return true;
  try {
    const groups = await Promise.allSettled(approvers.filter(isGroup).map((groupId) => slack.groupMembers(groupId)));
    // Any member may be able to edit a group, so a guest or an outsider who is in one does not count.
    if (groups.some((group) => group.status === "fulfilled" && group.value.includes(userId))) {
      return (await slack.user(userId)).isMember;
    }
    for (const group of groups) if (group.status === "rejected") throw group.reason;
    return false;
  } catch (error) {
    throw new UserError(
      `Nothing was changed, because Slack could not confirm that you are an approver. ${messageOf(error)}`,
      (error instanceof UserError && error.nextStep) || "Try again in a minute.",
    );
  }
}
