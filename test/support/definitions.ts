import type { RawResource } from "../../src/model/definitions.js";
import { buildDefinitions } from "../../src/parse/definitions/build-definitions.js";
import type { FlowContext, Observation, Rule } from "../../src/rules/engine/rule.js";

// Synthetic definitions in the shape that Azure sends, read by the real parser.

export interface FlowOptions {
  name?: string;
  /** A dataset type for each source or sink that has one: `{ sinkSales: "AzureSqlTable" }`. */
  stores?: Record<string, string>;
  /** With this, pipeline `Nightly` runs the flow in activity `Run`, which has these `typeProperties`. */
  activity?: object;
  resources?: RawResource[];
}

export function flowResource(name: string, script: string, stores: Record<string, string> = {}): RawResource {
  const sources = Object.keys(stores).map((step) => ({ name: step, dataset: { referenceName: `ds_${step}` } }));
  const typeProperties = { sources, scriptLines: script.split("\n") };
  return { kind: "dataflow", json: { name, properties: { type: "MappingDataFlow", typeProperties } } };
}

export function pipelineResource(name: string, ...activities: object[]): RawResource {
  return { kind: "pipeline", json: { name, properties: { activities } } };
}

export function runtimeResource(name: string, dataFlowProperties: object): RawResource {
  const properties = { type: "Managed", typeProperties: { computeProperties: { dataFlowProperties } } };
  return { kind: "integrationRuntime", json: { name, properties } };
}

export function activity(name: string, type: string, typeProperties: object = {}, after: string[] = []) {
  const dependsOn = after.map((earlier) => ({ activity: earlier, dependencyConditions: ["Succeeded"] }));
  return { name, type, dependsOn, typeProperties };
}

/** An Execute Data Flow activity named `Run <flow>`. */
export function runFlow(flow: string, options: { after?: string[]; runtime?: string; name?: string } = {}) {
  const integrationRuntime = options.runtime && { referenceName: options.runtime };
  const typeProperties = { dataflow: { referenceName: flow }, integrationRuntime };
  return activity(options.name ?? `Run ${flow}`, "ExecuteDataFlow", typeProperties, options.after);
}

export function runPipeline(pipeline: string, after: string[] = []) {
  const typeProperties = { pipeline: { referenceName: pipeline }, waitOnCompletion: true };
  return activity(`Run ${pipeline}`, "ExecutePipeline", typeProperties, after);
}

export function contextFrom(script: string, options: FlowOptions = {}): FlowContext {
  const { name = "LoadSales", stores = {}, resources = [] } = options;
  const datasets = Object.entries(stores).map(([step, type]): RawResource => {
    const properties = { type, typeProperties: { schema: "dbo", table: "Sales" } };
    return { kind: "dataset", json: { name: `ds_${step}`, properties } };
  });
  const run = activity("Run", "ExecuteDataFlow", { dataflow: { referenceName: name }, ...options.activity });
  const pipelines = options.activity ? [pipelineResource("Nightly", run)] : [];
  const definitions = buildDefinitions([flowResource(name, script, stores), ...datasets, ...pipelines, ...resources]);
  const [flow] = definitions.flows;
  if (!flow || flow.parseError) throw new Error(`The test's script is broken: ${flow?.parseError}`);
  return { flow, definitions };
}

export function flowFrom(script: string, options?: FlowOptions) {
  return contextFrom(script, options).flow;
}

/** What a rule finds in a definition alone. */
export function checkScript(rule: Rule, script: string, options?: FlowOptions): Observation[] {
  const outcome = rule.checkFlow?.(contextFrom(script, options));
  if (!Array.isArray(outcome)) throw new Error(`${rule.id} did not check the flow: ${outcome?.notChecked}`);
  return outcome;
}
