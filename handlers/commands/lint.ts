import { lintPublished } from "../../src/features/lint/lint-published.js";
import { unquote } from "../../src/parse/command/command-text.js";
import type { Subcommand } from "../handler.js";

export const lintCommands: Subcommand[] = [
  {
    name: "lint",
    usage: [{ syntax: "lint [flow]", does: "Checks the published definitions for slow settings" }],
    run: (services, text, { channelId }) => lintPublished(services, unquote(text), channelId),
  },
];
