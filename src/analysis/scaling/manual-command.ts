import { parseResourceId } from "../../parse/resource-id.js";
import { parseSize } from "./sizes.js";

/** The Azure CLI command that sets a size by hand. */
export function manualCommand(resourceId: string, size: string): string | null {
  const resource = parseResourceId(resourceId);
  if (!resource?.parent) return null;
  const { subscriptionId, resourceGroup, parent, name } = resource;
  const [command, parentFlag, sizeFlag] =
    resource.kind === "sql-pool"
      ? ["synapse sql pool", "--workspace-name", "--performance-level"]
      : [parseSize(size)?.unit === "DWU" ? "sql dw" : "sql db", "--server", "--service-objective"];
  const words = ["--subscription", subscriptionId, "--resource-group", resourceGroup, parentFlag, parent];
  return `az ${command} update ${[...words, "--name", name, sizeFlag, size].map(shellWord).join(" ")}`;
}

function shellWord(word: string): string {
  return /^[\w.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
