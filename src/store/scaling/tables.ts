export type ScalingTables = Record<never, never>;
