import type { Subcommand } from "../handler.js";

export const scalingCommands: Subcommand[] = [];
