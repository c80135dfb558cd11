import { createHash } from "node:crypto";
import type { ArtifactKind } from "../../../src/azure/factories/factory-api.js";
import type { Clock } from "../../../src/model/time.js";
import { parseResourceId, type ResourceId } from "../../../src/parse/resource-id.js";
import { type RunEnding, type RunOptions, SandboxRun, timesOf } from "./sandbox-run.js";

export interface WireDefinition {
  name: string;
  /** Derived from the properties unless given. */
  etag?: string;
  properties: object;
}

/** The contents of one Data Factory or Synapse workspace in the sandbox. */
export class SandboxFactory {
  readonly resource: ResourceId;
  readonly runs: SandboxRun[] = [];
  readonly #definitions = new Map<string, { kind: ArtifactKind; definition: WireDefinition }>();
  #idCount = 0;

  constructor(
    readonly id: string,
    private readonly clock: Clock,
  ) {
    const resource = parseResourceId(id);
    if (!resource) throw new Error(`Not a resource id: ${id}`);
    this.resource = resource;
  }

  /** A run that is in progress until its `finish` or `fail` is called. */
  startRun(options: RunOptions): SandboxRun {
    const run = new SandboxRun(options, this.clock, () => this.newId());
    this.runs.push(run);
    return run;
  }

  /** A run that has ended, with its last activity unless `endedAtMs` is given. */
  addRun({ status, endedAtMs, message, ...options }: RunOptions & RunEnding): SandboxRun {
    const run = this.startRun(options);
    const lastActivityEndMs = timesOf(run.activities, "activityRunEnd").at(-1);
    return run.finish({ status, message, endedAtMs: endedAtMs ?? lastActivityEndMs ?? run.startedAtMs });
  }

  /** Adds definitions or triggers, replacing those of the same name. */
  publish(kind: ArtifactKind, ...definitions: WireDefinition[]): void {
    for (const { name, properties, etag = syntheticGuid(JSON.stringify(properties)) } of definitions) {
      this.#definitions.set(`${kind}/${name.toLowerCase()}`, { kind, definition: { name, properties, etag } });
    }
  }

  unpublish(kind: ArtifactKind, name: string): void {
    this.#definitions.delete(`${kind}/${name.toLowerCase()}`);
  }

  published(kind: ArtifactKind): WireDefinition[] {
    return [...this.#definitions.values()].filter((entry) => entry.kind === kind).map((entry) => entry.definition);
  }

  /** The same ids in the same order on every start. */
  newId(): string {
    return syntheticGuid(`${this.id} ${this.#idCount++}`);
  }
}

export function syntheticGuid(seed: string): string {
  const hex = createHash("sha256").update(seed).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}
