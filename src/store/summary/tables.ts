export type SummaryTables = Record<never, never>;
