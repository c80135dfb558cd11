import type { Subcommand } from "../handler.js";

export const summaryCommands: Subcommand[] = [];
