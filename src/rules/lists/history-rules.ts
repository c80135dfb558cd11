import type { Rule } from "../engine/rule.js";
import { runtimeRegression } from "../runtime-regression.js";
import { ttlMismatch } from "../ttl-mismatch.js";

export const HISTORY_RULES: Rule[] = [runtimeRegression, ttlMismatch];
