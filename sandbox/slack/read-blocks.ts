import { type BlockNode, nodesIn } from "./block-tree.js";
import { type NameOf, readDate, readEntities, readMrkdwn } from "./read-mrkdwn.js";

export interface ShownButton {
  label: string;
  actionId: string;
  blockId: string;
  value: string | undefined;
  url: string | undefined;
}

const BAR_WIDTH = 24;
const RULE = "─".repeat(40);

/** Block Kit as the text that a reader sees, for a terminal or a test. Links show their labels. */
export function readBlocks(blocks: readonly object[], nameOf: NameOf = (id) => id): string {
  const text = (blocks as BlockNode[]).map((block) => read(block, nameOf)).join("\n\n");
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\uFFFD");
}

export function buttonsIn(blocks: readonly object[]): ShownButton[] {
  return (blocks as BlockNode[]).flatMap((block) =>
    nodesIn(block)
      .filter((node) => node.type === "button")
      .map(({ text, action_id, value, url }) => ({
        label: readText(text),
        actionId: action_id ?? "",
        blockId: block.block_id ?? "",
        value,
        url,
      })),
  );
}

/** Where the links and link buttons lead. */
export function linksIn(blocks: readonly object[]): string[] {
  return (blocks as BlockNode[]).flatMap(nodesIn).flatMap(({ type, text, url }) => {
    if (type !== "mrkdwn") return url ?? [];
    return [...String(text).matchAll(/<(\w+:[^|>]+)/g)].map(([, target]) => readEntities(target ?? ""));
  });
}

export function readText(node: BlockNode | string | undefined): string {
  return read(node, (id) => id);
}

function read(node: BlockNode | string | undefined, nameOf: NameOf): string {
  if (node === undefined || typeof node === "string") return node ?? "";
  const one = (child: BlockNode | string | undefined) => read(child, nameOf);
  const all = (children: (BlockNode | string | undefined)[] = []) => children.map(one).filter((text) => text !== "");
  switch (node.type) {
    case "mrkdwn":
      return readMrkdwn(one(node.text), nameOf);
    case "plain_text":
      return readEntities(one(node.text));
    case "divider":
      return RULE;
    case "section":
      return all([node.text, ...(node.fields ?? []), node.accessory]).join("\n");
    case "context":
    case "actions":
      return all(node.elements).join("  ");
    case "button":
      return `[ ${one(node.text)} ]`;
    case "image":
      return `(image: ${node.alt_text})`;
    case "input":
      return all([`${one(node.label)}: ${one(node.element)}`, node.hint]).join("\n");
    case "rich_text":
      return all(node.elements)
        .map((part) => part.replace(/\n$/, ""))
        .join("\n");
    case "rich_text_section":
    case "rich_text_preformatted":
      return all(node.elements).join("");
    case "rich_text_quote":
      return all(node.elements).join("").replace(/^/gm, "> ");
    case "rich_text_list":
      return all(node.elements)
        .map((item, index) => `${node.style === "ordered" ? `${index + 1}.` : "•"} ${item}`)
        .join("\n");
    case "link":
      return one(node.text ?? node.url);
    case "user":
    case "usergroup":
    case "broadcast":
      return `@${nameOf(String(node.user_id ?? node.usergroup_id ?? node.range))}`;
    case "channel":
      return `#${nameOf(String(node.channel_id))}`;
    case "emoji":
      return `:${node.name}:`;
    case "date":
      return String(node.fallback ?? readDate(Number(node.timestamp)));
    case "table":
    case "data_table":
      return alignColumns((node.rows ?? []).map((row) => row.map(one)));
    case "data_visualization":
      return `${one(node.title)}\n${drawChart(node.chart)}`;
    default:
      return node.text === undefined ? `‹${readInitialValue(node)}›` : one(node.text);
  }
}

function readInitialValue(field: BlockNode): string {
  const chosen = [field.initial_option ?? field.initial_options ?? []].flat().map((option) => readText(option.text));
  if (typeof field.initial_date_time === "number") return readDate(field.initial_date_time);
  return String(field.initial_value ?? field.initial_date ?? field.initial_time ?? chosen.join(", "));
}

function drawChart({ segments = [], series = [] }: BlockNode["chart"] = {}): string {
  const points = series
    .flatMap(({ name, data }) =>
      data.map(({ label, value }) => ({ label: series.length > 1 ? `${label} (${name})` : label, value })),
    )
    .concat(segments);
  const largest = points.reduce((most, { value }) => Math.max(most, value), Number.MIN_VALUE);
  const bar = (value: number) => "█".repeat(Math.round((Math.max(0, value) / largest) * BAR_WIDTH));
  return alignColumns(points.map(({ label, value }) => [label, bar(value), String(value)]));
}

function alignColumns(rows: string[][]): string {
  const widthOf = (column: number) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widthOf(column))).join("  "));
  return lines.map((line) => line.trimEnd()).join("\n");
}
