import type { Rule } from "../engine/rule.js";

export const DEFINITION_RULES: Rule[] = [];
