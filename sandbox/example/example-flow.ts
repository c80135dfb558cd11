import type { RunSpec, StageSpec } from "./run-output.js";

/** One run of an example flow. */
export interface Occasion {
  /** 0 for the latest run, 1 for the one before, and so on. */
  age: number;
  /** A figure with this run's noise: the same on every start. */
  vary(figure: number, spread?: number): number;
  /** A stage whose partitions keep the workers evenly busy. */
  stage(streams: string[], work: { seconds: number; rows: number; partitions?: number }): StageSpec;
}

/** A synthetic flow with its pipeline, its schedule and the figures of its runs. */
export interface ExampleFlow {
  name: string;
  pipeline: string;
  description: string;
  /** UTC. Daily unless `everyDays` is given. */
  schedule: { hour: number; minute: number; everyDays?: number };
  /** `ir-etl` has a time to live. The default runtime unless given. */
  runtime?: "ir-etl";
  coreCount: number;
  /** A parent pipeline that runs this flow's pipeline once for each item. */
  loop?: { pipeline: string; items: string[] };
  /** The dataset behind each source and sink. */
  sources: Record<string, string>;
  sinks: Record<string, string>;
  /** One statement each, without its last part, by the step's name. */
  steps: Record<string, string>;
  /** Runs of this age and older ran an earlier version of the flow. */
  editedAfterAge?: number;
  run(occasion: Occasion): Pick<RunSpec, "sinks" | "startupMs" | "otherMs" | "error">;
}

export const LENIENT = "allowSchemaDrift: true,\n     validateSchema: false";
export const MAPPED = "skipDuplicateMapInputs: true,\n     skipDuplicateMapOutputs: true";
