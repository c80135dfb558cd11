import type { Document, Part, Text } from "./document.js";

export interface Usage {
  syntax: string;
  does: string;
}

export function helpDocument(command: string, usage: readonly Usage[]): Document {
  const summary = "I find where a data flow run spent its time, and what to change.";
  return { summary, parts: [{ type: "paragraph", text: summary }, ...usageParts(command, usage)] };
}

export function unknownCommandDocument(
  command: string,
  usage: readonly Usage[],
  { typed, meant }: { typed: string; meant: string },
): Document {
  const text: Text = [{ code: typed }, " is not a command. Did you mean ", { code: `${command} ${meant}` }, "?"];
  return {
    summary: `${typed} is not a command. Did you mean ${command} ${meant}?`,
    parts: [{ type: "paragraph", text }, ...usageParts(command, usage)],
  };
}

function usageParts(command: string, usage: readonly Usage[]): Part[] {
  return [
    { type: "list", items: usage.map(({ syntax, does }) => [{ code: `${command} ${syntax}` }, " – ", does]) },
    {
      type: "note",
      text: "A target is a flow, a pipeline, a run id or a link to a run. In a thread, mention me instead.",
    },
  ];
}
