import type { Rule } from "../engine/rule.js";

export const RUN_RULES: Rule[] = [];
