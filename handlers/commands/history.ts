import type { Subcommand } from "../handler.js";

export const historyCommands: Subcommand[] = [];
