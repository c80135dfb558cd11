import type { Action } from "../handler.js";

export const scalingActions: Action[] = [];
