import type { JsonPath, ResourceKind } from "../../model/definitions.js";
import { MAX_NESTING } from "../input-limits.js";
import { asText, entriesOf, field, isObject, type JsonObject } from "../json-values.js";
import { ArmScope, isBracketed } from "./arm-expression.js";
import { kindOfType } from "./resource-kind.js";

/** Never read, and a dataset's column list is most of a template. */
const SKIPPED_KEYS = new Set(["structure", "annotations", "parameters", "datasetParameters", "userProperties"]);
const UNKNOWN_VALUE = { type: "Expression" };

export interface FoundResource {
  kind: ResourceKind;
  json: unknown;
  path: JsonPath;
}

export function isTemplate(json: unknown): boolean {
  return typeof field(json, "resources") === "object" && field(json, "properties") === undefined;
}

/** The definitions in an ARM template, nested resources and inline templates included, with `[…]` worked out in place. */
export function readTemplate(template: unknown): FoundResource[] {
  const found: FoundResource[] = [];
  function visit(owner: unknown, ownerPath: JsonPath, scope: ArmScope): void {
    if (ownerPath.length > MAX_NESTING) return;
    const resources = field(owner, "resources");
    // Bicep's newer output keys its resources by name.
    for (const [key, json] of Array.isArray(resources) ? resources.entries() : entriesOf(resources)) {
      if (!isObject(json)) continue;
      const path = [...ownerPath, "resources", key];
      const kind = kindOfType(asText(field(json, "type")));
      const properties = field(json, "properties");
      if (kind && isObject(properties)) {
        resolveInPlace(properties, scope, 0);
        found.push({ kind, json: { name: nameOf(field(json, "name"), scope), properties }, path });
      } else if (isTemplate(field(properties, "template"))) {
        visit(field(properties, "template"), [...path, "properties", "template"], innerScope(properties, scope));
      } else visit(json, path, scope);
    }
  }
  visit(template, [], new ArmScope(template));
  return found;
}

/** Where the factory's part of a name cannot be worked out, the last quoted part is still the resource's own. */
function nameOf(name: unknown, scope: ArmScope): unknown {
  return scope.evaluate(name, "name") ?? /\/([^'/]+)'[^']*$/.exec(asText(name) ?? "")?.[1] ?? name;
}

function innerScope(deployment: unknown, outer: ArmScope): ArmScope {
  const scope = asText(field(field(deployment, "expressionEvaluationOptions"), "scope"));
  if (scope?.toLowerCase() !== "inner") return outer;
  const given = entriesOf(field(deployment, "parameters")).map(
    ([name, parameter]) => [name.toLowerCase(), outer.evaluate(field(parameter, "value"), "value")] as const,
  );
  return new ArmScope(field(deployment, "template"), new Map(given));
}

function resolveInPlace(container: JsonObject | unknown[], scope: ArmScope, depth: number): void {
  if (depth > MAX_NESTING) return;
  function resolved(value: unknown, key: string | null): unknown {
    if (typeof value === "string" && isBracketed(value)) {
      return scope.evaluate(value, key === "referenceName" ? "name" : "value") ?? UNKNOWN_VALUE;
    }
    if (isObject(value) || (Array.isArray(value) && key !== "schema")) resolveInPlace(value, scope, depth + 1);
    return value;
  }
  if (Array.isArray(container)) {
    for (let index = 0; index < container.length; index++) container[index] = resolved(container[index], null);
  } else {
    for (const key of Object.keys(container))
      if (!SKIPPED_KEYS.has(key)) container[key] = resolved(container[key], key);
  }
}
