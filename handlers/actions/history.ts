import type { Action } from "../handler.js";

export const historyActions: Action[] = [];
