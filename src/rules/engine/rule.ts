import type { DatabaseLoad } from "../../model/database-load.js";
import type { Definitions } from "../../model/definitions.js";
import type { RunAnalysis, Span } from "../../model/diagnosis.js";
import type { Finding, Phase } from "../../model/finding.js";
import type { Flow, Location } from "../../model/flow.js";
import type { History, Prices } from "../../model/history.js";
import type { Run } from "../../model/run.js";

export interface FlowContext {
  flow: Flow;
  /** The factory or template that the flow belongs to. */
  definitions: Definitions;
  /** In a diagnosis, the run: it says which of the flow's pipelines is meant. */
  run?: Run;
}

export interface RunContext {
  run: Run;
  analysis: RunAnalysis;
  prices: Prices;
  definition: FlowContext | null;
  history: History | null;
  databaseLoads: DatabaseLoad[] | null;
}

/** What a rule reports. The engine adds the rule's id, the flow and the file, and then ranks it. */
export interface Observation extends Pick<Finding, "severity" | "title" | "stream" | "evidence" | "fix"> {
  saving?: { ms: number; basis: string };
  /** The measured time that it concerns, which bounds its saving. By default, the time of its step. */
  spans?: readonly Span[];
  /** Other advice, without a saving, for when one of these rules speaks too and the usual advice would clash. */
  beside?: { rules: readonly string[]; title: string; fix: string };
  /** Only where these differ from the rule's own, or from the step's place. */
  phase?: Phase;
  url?: string;
  location?: Location | null;
  scaleUp?: Finding["scaleUp"];
}

export type Outcome = Observation[] | { notChecked: string };

export type Need = "run" | "definition" | "history" | "database-metrics";

export interface Rule {
  id: string;
  /** What it finds, as a short noun phrase. */
  summary: string;
  phase: Phase | null;
  /** The section of Microsoft's guide. */
  url: string;
  /** Without all of these, a diagnosis lists the rule as not checked. */
  needs: readonly Need[];
  /** Judges a run. */
  checkRun?(context: RunContext): Outcome;
  /** Judges a definition alone: runs in `lint`, and in a diagnosis that has the definition. */
  checkFlow?(context: FlowContext): Outcome;
}
