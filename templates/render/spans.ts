import type { Span, Text } from "../document.js";

export type Leaf = Exclude<Span, { bold: Text }>;

/** A run of leaves that are all bold, or all not. */
export interface Segment {
  leaves: Leaf[];
  isBold: boolean;
}

export function segmentsOf(text: Text): Segment[] {
  const segments: Segment[] = [];
  const visit = (node: Text, isBold: boolean): void => {
    if (Array.isArray(node)) for (const child of node) visit(child, isBold);
    else if (typeof node === "object" && "bold" in node) visit(node.bold, true);
    else {
      const last = segments.at(-1);
      if (last?.isBold === isBold) last.leaves.push(node);
      else segments.push({ leaves: [node], isBold });
    }
  };
  visit(text, false);
  return segments;
}

/** Puts a mark on each side, inside any outer spaces: neither Slack nor Markdown reads `* text*` as emphasis. */
export function surround(text: string, mark: string): string {
  const inner = text.trim();
  if (inner === "") return text;
  const start = text.length - text.trimStart().length;
  return `${text.slice(0, start)}${mark}${inner.replaceAll("\n", " ")}${mark}${text.slice(start + inner.length)}`;
}

// Control characters drive terminals, direction marks reorder what a reader sees, and half a surrogate pair is no text.
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;

export function printable(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(UNPRINTABLE, " ");
}

export function oneLine(text: string): string {
  return printable(text).replaceAll("\n", " ");
}

export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, Math.max(0, maxLength - 1)).replace(/\p{Cs}$/u, "")}…`;
}

/** The address with nothing in it that could end a link early, or null when it is no web address. */
export function webAddress(url: string): string | null {
  if (!/^https?:\/\/[^\s/]/i.test(url)) return null;
  return oneLine(url).replace(/[\s<>|`"()\\]/g, (character) =>
    character === "(" ? "%28" : character === ")" ? "%29" : encodeURIComponent(character),
  );
}
