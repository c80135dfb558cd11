import { type BlockNode, nodesIn } from "./block-tree.js";

/** Who a message would notify: user and group ids, `here`, `channel`, `everyone`, and `@name` for a bare mention. */
export function notifiedBy({ text = "", blocks = [] }: { text?: string; blocks?: readonly object[] }): string[] {
  const inBlocks = (blocks as BlockNode[]).flatMap(nodesIn).flatMap(notifiedByNode);
  return [...new Set([...explicitMentions(text), ...inBlocks])];
}

function notifiedByNode(node: BlockNode): string[] {
  if (node.type === "user") return [String(node.user_id)];
  if (node.type === "usergroup") return [String(node.usergroup_id)];
  if (node.type === "broadcast") return [String(node.range)];
  if ((node.type !== "mrkdwn" && node.type !== "markdown") || typeof node.text !== "string") return [];
  // Unless it is verbatim, Slack also links a bare @name.
  const bare = node.verbatim ? [] : (node.text.match(/(?<![\w<])@[\w.-]+/g) ?? []);
  return [...explicitMentions(node.text), ...bare.map((name) => name.replace(/^@(here|channel|everyone)$/, "$1"))];
}

function explicitMentions(mrkdwn: string): string[] {
  const mentions = mrkdwn.matchAll(/<(?:@|!subteam\^)(\w+)[|>]|<!(here|channel|everyone|group)[|>]/g);
  return [...mentions].map(([, id, range]) => id ?? range ?? "");
}
