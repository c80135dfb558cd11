import { databaseSaturation } from "../database-saturation.js";
import type { Rule } from "../engine/rule.js";

export const DATABASE_RULES: Rule[] = [databaseSaturation];
