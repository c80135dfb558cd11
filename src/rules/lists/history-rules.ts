import type { Rule } from "../engine/rule.js";

export const HISTORY_RULES: Rule[] = [];
