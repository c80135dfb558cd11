import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";

const SKIPPED_FOLDERS = new Set(["node_modules", ".git"]);
const JSON_FILE = /\.jsonc?$/i;

/** Lists JSON files in a steady order. It follows links, and gives each file once however many paths lead to it. */
export class JsonFileFinder {
  private readonly seenRealPaths = new Set<string>();

  constructor(private readonly onUnreadable: (path: string, error: unknown) => void) {}

  /** Whether this is the first time that the file is met. */
  isNew(path: string): boolean {
    return this.claim(realPathOf(path));
  }

  filesUnder(folder: string): string[] {
    const files: string[] = [];
    const folders = [{ path: folder, realPath: realPathOf(folder) }];
    // Links come last, so that a file is known by its own path where it has one.
    const links: string[] = [];
    while (folders.length > 0 || links.length > 0) {
      const next = folders.pop();
      if (!next) {
        const path = links.pop() ?? "";
        const target = this.targetOf(path);
        if (target?.isDirectory()) folders.push({ path, realPath: realPathOf(path) });
        else if (target?.isFile() && JSON_FILE.test(path) && this.isNew(path)) files.push(path);
      } else if (this.claim(next.realPath)) {
        const prefix = join(next.path, "_").slice(0, -1);
        for (const entry of this.entriesOf(next.path)) {
          const path = prefix + entry.name;
          const realPath = next.realPath + sep + entry.name;
          if (SKIPPED_FOLDERS.has(entry.name)) continue;
          if (entry.isSymbolicLink()) links.push(path);
          else if (entry.isDirectory()) folders.push({ path, realPath });
          else if (entry.isFile() && JSON_FILE.test(path) && this.claim(realPath)) files.push(path);
        }
      }
    }
    return files.sort();
  }

  entriesOf(folder: string): Dirent[] {
    try {
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      this.onUnreadable(folder, error);
      return [];
    }
  }

  private claim(realPath: string): boolean {
    return this.seenRealPaths.size < this.seenRealPaths.add(realPath).size;
  }

  private targetOf(link: string) {
    try {
      return statSync(link);
    } catch (error) {
      if (JSON_FILE.test(link)) this.onUnreadable(link, error);
      return null;
    }
  }
}

/** A pipe has no real path. */
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
