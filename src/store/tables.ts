import type { AlertTables } from "./alerts/tables.js";
import type { HistoryTables } from "./history/tables.js";
import type { ScalingTables } from "./scaling/tables.js";
import type { SummaryTables } from "./summary/tables.js";

export type Tables = HistoryTables & SummaryTables & AlertTables & ScalingTables;
