import type { Action } from "../handler.js";

export const alertActions: Action[] = [];
