import { statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Definitions, RawResource, ResourceKind } from "../model/definitions.js";
import { UserError } from "../model/errors.js";
import { describeUnreadable, type UnreadableFile } from "../model/lint-report.js";
import { listOf } from "../model/wording.js";
import { buildDefinitions } from "../parse/definitions/build-definitions.js";
import { kindOfWord } from "../parse/definitions/resource-kind.js";
import { JsonFileFinder } from "./json-file-finder.js";
import { readDefinitionFile, unreadableFile } from "./read-definitions-file.js";

/** Studio splits a large factory's template into these, and references cross between them. */
const LINKED_TEMPLATE = /^ArmTemplate_\d+\.json$/i;
const IN_FLOW_FOLDER = /(?:^|[\\/])dataflows?[\\/][^\\/]*$/i;
const MAX_SUBFOLDER_DEPTH = 3;
const MAX_NAMED_PATHS = 5;

/**
 * Reads git folders, ARM templates and single files: one `Definitions` for each factory or template that has a flow.
 * Fails with a `UserError` when a path does not exist or no flow is found. Any other file that cannot be read goes
 * to `onUnreadable` and stops nothing.
 */
export async function readDefinitions(
  paths: readonly string[],
  onUnreadable: (file: UnreadableFile) => void = () => {},
): Promise<Definitions[]> {
  const unreadable: UnreadableFile[] = [];
  const finder = new JsonFileFinder((path, error) => unreadable.push(unreadableFile(path, error)));
  const resourcesByScope = new Map<string, RawResource[]>();
  const templates: Definitions[] = [];
  const factoryRoots = new Set<string>();
  const rootsByFolder = new Map<string, Root>();

  function rootOf(file: string, kind: ResourceKind): Root {
    const folder = dirname(file);
    const root = rootsByFolder.get(`${kind}:${folder}`) ?? findRoot(folder, kind);
    rootsByFolder.set(`${kind}:${folder}`, root);
    return root;
  }

  function resourcesOf(scope: string): RawResource[] {
    const resources = resourcesByScope.get(scope) ?? [];
    resourcesByScope.set(scope, resources);
    return resources;
  }

  function read(file: string, isNamed: boolean): void {
    const content = readDefinitionFile(file, isNamed || IN_FLOW_FOLDER.test(file));
    if ("cause" in content) unreadable.push(content);
    // Built at once, so that its JSON need not be kept.
    else if (content.isTemplate && !LINKED_TEMPLATE.test(basename(file)))
      templates.push(buildDefinitions(content.resources));
    else if (content.isTemplate) {
      const scope = resolve(dirname(file), "ArmTemplate_*");
      for (const resource of content.resources) resourcesOf(scope).push(resource);
    } else {
      for (const resource of content.resources) {
        const root = rootOf(file, resource.kind);
        if (resource.kind === "dataflow" && root.hasKindFolders) factoryRoots.add(root.path);
        resourcesOf(root.scope).push(resource);
      }
    }
  }

  for (const path of paths) {
    if (isFolder(path)) for (const file of finder.filesUnder(path)) read(file, false);
    else if (finder.isNew(path)) read(path, true);
  }
  // A flow that was named alone still needs the datasets, pipelines and runtimes of its factory.
  for (const root of [...factoryRoots]) {
    for (const entry of finder.entriesOf(root)) {
      const kind = entry.isFile() ? null : kindOfWord(entry.name);
      if (kind && kind !== "dataflow") for (const file of finder.filesUnder(join(root, entry.name))) read(file, false);
    }
  }

  const all = [...resourcesByScope.values()]
    .map(buildDefinitions)
    .concat(templates)
    .filter(({ flows }) => flows.length > 0);
  if (all.length === 0) throw noFlowError(paths, unreadable);
  for (const file of unreadable) onUnreadable(file);
  return all;
}

interface Root {
  path: string;
  /** The same for every path to one factory. */
  scope: string;
  hasKindFolders: boolean;
}

/** A factory's root is the folder above `dataflow`, `pipeline` and so on. Loose files belong with their neighbours. */
function findRoot(folder: string, kind: ResourceKind): Root {
  let candidate = folder;
  for (let depth = 0; depth <= MAX_SUBFOLDER_DEPTH; depth++) {
    const parent = join(candidate, "..");
    const folderKind = kindOfWord(basename(resolve(candidate)));
    if (folderKind === kind) return { path: parent, scope: resolve(parent), hasKindFolders: true };
    candidate = parent;
  }
  return { path: folder, scope: resolve(folder), hasKindFolders: false };
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw new UserError(describeUnreadable(unreadableFile(path, error)), "Check the path.", { cause: error });
  }
}

function noFlowError(paths: readonly string[], unreadable: UnreadableFile[]): UserError {
  if (unreadable.length > 0) {
    const causes = unreadable.slice(0, MAX_NAMED_PATHS).map(describeUnreadable).join("\n");
    return new UserError(causes, "No data flow could be read. Mend the file, or export it again from Studio.");
  }
  const where = paths.length > MAX_NAMED_PATHS ? `any of the ${paths.length} paths` : listOf(paths, "or");
  return new UserError(
    `There is no mapping data flow in ${where}.`,
    "Name a factory's git folder (the one that holds `dataflow`), an ARM template or a data flow's JSON file.",
  );
}
