import type { Endpoint } from "./endpoints.js";

/** A name as the endpoint's database quotes it. Other databases differ, and get a plain name or a blank to fill. */
export function sqlName(name: string, { store }: Endpoint): string {
  if (store !== "other-database") return `[${name.replaceAll("]", "]]")}]`;
  return /^[A-Za-z_]\w*$/.test(name) ? name : "<name>";
}

/** Null when a parameter names the table. */
export function sqlTableOf(endpoint: Endpoint): string | null {
  const { schema = null, table = null } = endpoint.step?.connection ?? {};
  if (table === null) return null;
  // An old dataset gives `schema.table` as one name, which may be bracketed already.
  const parts = schema === null ? table.split(".").map((part) => part.replace(/^\[(.*)\]$/, "$1")) : [schema, table];
  return parts.map((part) => sqlName(part, endpoint)).join(".");
}
