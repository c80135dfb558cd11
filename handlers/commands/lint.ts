import type { Subcommand } from "../handler.js";

export const lintCommands: Subcommand[] = [];
