import { asObject, foldKey, isObject, type JsonObject } from "../json-values.js";

/** One record's values by folded name, whichever tool or table it came from. */
export interface RunRecord {
  /** The first of these fields that is not blank. */
  get(...foldedNames: string[]): unknown;
}

/** The portal adds `[UTC]` to a time column, and the AzureDiagnostics table adds the type to every column. */
const COLUMN_SUFFIX = /(?:_[sdgtb]| ?[[(]UTC[\])])$/i;

/** Groups whose members count as the record's own, and the prefix that each member then takes. */
const GROUPS = new Map([
  ["properties", ""],
  ["additionalproperties", ""],
  ["activity", "activity"],
  ["pipeline", "pipeline"],
  ["failure", ""],
]);

export function toRecord(json: JsonObject): RunRecord {
  const values = new Map<string, unknown>();
  function add(name: string, value: unknown): void {
    if (!isBlank(value) && !values.has(name)) values.set(name, value);
  }
  for (const key of Object.keys(json)) add(columnName(key), json[key]);
  for (const [group, prefix] of GROUPS) {
    const members = asObject(values.get(group));
    if (!members) continue;
    values.delete(group);
    for (const key of Object.keys(members)) add(prefix + foldKey(key), members[key]);
  }
  return {
    get(...foldedNames) {
      for (const name of foldedNames) if (values.has(name)) return values.get(name);
      return undefined;
    },
  };
}

export function columnName(key: string): string {
  return foldKey(key.trim().replace(COLUMN_SUFFIX, "")).replace(/^properties\.?(?=.)/, "");
}

function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "" || value === "null";
  return value === null || value === undefined || (isObject(value) && !(value instanceof Date) && isEmpty(value));
}

function isEmpty(object: JsonObject): boolean {
  for (const _ in object) return false;
  return true;
}
