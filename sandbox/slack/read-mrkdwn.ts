/** Turns a user, group or channel id into its name. */
export type NameOf = (id: string) => string;

const ENTITIES = new Map([
  ["&amp;", "&"],
  ["&lt;", "<"],
  ["&gt;", ">"],
]);
const PIECES = /```([\s\S]+?)```|`([^`\n]+)`|<([^<>\n]+)>/g;
const MARKED = /(?<![\p{L}\p{N}])([*_~])(?=\S)([^\n]*?\S)\1(?![\p{L}\p{N}])/gu;
/** Stands for a piece in which marks do not apply, while the marks around it are read. */
const HELD = "\uFFFC";

/** The text that a reader sees. As in Slack, marks in unprotected text vanish whoever wrote them. */
export function readMrkdwn(mrkdwn: string, nameOf: NameOf): string {
  const held: string[] = [];
  const outline = mrkdwn.replaceAll(HELD, "").replace(PIECES, (_, fenced?: string, code?: string, tag?: string) => {
    held.push(tag === undefined ? (fenced ?? code ?? "").replace(/^\n|\n$/g, "") : readTag(tag, nameOf));
    return HELD;
  });
  const unmarked = outline.replace(MARKED, "$2").replace(MARKED, "$2");
  return readEntities(unmarked.replaceAll(HELD, () => held.shift() ?? "")).replace(/[\u200B\u2060\u00AD]/g, "");
}

export function readEntities(text: string): string {
  return text.replace(/&(amp|lt|gt);/g, (entity) => ENTITIES.get(entity) ?? entity);
}

function readTag(tag: string, nameOf: NameOf): string {
  const [target = "", label] = tag.split(/\|(.*)/s);
  if (target.startsWith("!date^")) return label ?? readDate(Number(target.split("^")[1]));
  if (target.startsWith("!subteam^")) return `@${nameOf(target.slice("!subteam^".length))}`;
  if (target.startsWith("!")) return `@${target.slice(1)}`;
  if (/^[@#]/.test(target)) return target[0] + nameOf(target.slice(1));
  return label ?? target;
}

export function readDate(unixSeconds: number): string {
  return `${new Date(unixSeconds * 1000).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}
