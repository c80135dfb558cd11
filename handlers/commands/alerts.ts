import type { Subcommand } from "../handler.js";

export const alertCommands: Subcommand[] = [];
