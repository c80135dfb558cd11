import type { Rule } from "../engine/rule.js";

export const DATABASE_RULES: Rule[] = [];
