import type { ResourceKind } from "../../model/definitions.js";
import { asText, field } from "../json-values.js";
import { propertiesOf, typePropertiesOf } from "./resource-values.js";

const KINDS: readonly ResourceKind[] = ["dataflow", "pipeline", "integrationRuntime", "dataset", "linkedService"];
const KINDS_BY_WORD = new Map(KINDS.map((kind) => [kind.toLowerCase(), kind]));

/** From a folder's name or the end of a resource type, singular or plural. */
export function kindOfWord(word: string): ResourceKind | null {
  return KINDS_BY_WORD.get(word.toLowerCase().replace(/[-_ ]|s$/g, "")) ?? null;
}

/** From `Microsoft.DataFactory/factories/dataflows`, or just `dataflows` in a nested resource. */
export function kindOfType(type: string | null): ResourceKind | null {
  const match = /^(?:microsoft\.datafactory\/factories\/|microsoft\.synapse\/workspaces\/)?(\w+)$/i.exec(type ?? "");
  return match?.[1] ? kindOfWord(match[1]) : null;
}

/** From its content, which a file in git may hold without any resource type. */
export function kindOfResource(json: unknown): ResourceKind | null {
  const properties = propertiesOf(json);
  const type = asText(field(properties, "type")) ?? "";
  if (/^(MappingDataFlow|Flowlet|WranglingDataFlow|UDFLibrary)$/i.test(type)) return "dataflow";
  if (Array.isArray(field(properties, "activities"))) return "pipeline";
  if (properties === json) return null;
  const declared = kindOfType(asText(field(json, "type")));
  if (declared) return declared;
  if (type === "") return hasScript(typePropertiesOf(properties)) ? "dataflow" : null;
  if (/^(Managed|SelfHosted)$/i.test(type)) return "integrationRuntime";
  if (field(properties, "linkedServiceName") || field(properties, "sqlPool")) return "dataset";
  return field(properties, "typeProperties") && !type.endsWith("Trigger") ? "linkedService" : null;
}

function hasScript(settings: unknown): boolean {
  return (
    Array.isArray(field(settings, "sources")) && Boolean(field(settings, "scriptLines") ?? field(settings, "script"))
  );
}
