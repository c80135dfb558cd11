import { DATABASE_RULES } from "../lists/database-rules.js";
import { DEFINITION_RULES } from "../lists/definition-rules.js";
import { HISTORY_RULES } from "../lists/history-rules.js";
import { RUN_RULES } from "../lists/run-rules.js";
import type { Rule } from "./rule.js";

export const RULES: readonly Rule[] = [...RUN_RULES, ...DEFINITION_RULES, ...HISTORY_RULES, ...DATABASE_RULES];
