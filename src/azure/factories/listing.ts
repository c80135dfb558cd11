import { z } from "zod";
import type { ResourceKind } from "../../model/definitions.js";
import { azureProblemOf, isUnserved } from "../azure-errors.js";
import { type FactoryApi, pagesOf } from "./factory-api.js";

const namedSchema = z.object({ name: z.string() });

export function nameOf(definition: unknown): string | null {
  return namedSchema.safeParse(definition).data?.name ?? null;
}

/** The definitions of one kind while they are being listed. */
export interface Listing {
  all: Promise<unknown[]>;
  /** Whether pages remain, once the first has come. A list that is not served is never finished. */
  isUnfinished(): Promise<boolean>;
  /** Lists come a page after another, so in a long one it is quicker to ask by name than to wait. */
  find(name: string): Promise<unknown>;
}

export function startListing(api: FactoryApi, kind: ResourceKind): Listing {
  const byName = new Map<string, unknown>();
  const askedByName = new Map<string, Promise<unknown>>();
  const pages = pagesOf((nextLink) => api.list(kind, nextLink));
  const items: unknown[] = [];
  let isComplete = false;

  async function readPage(): Promise<void> {
    const { done, value: page } = await pages.next();
    isComplete = done || page.isLast;
    for (const item of done ? [] : page.items) {
      items.push(item);
      byName.set(nameOf(item)?.toLowerCase() ?? "", item);
    }
  }

  const firstPage = readPage();
  const isListed = firstPage.then(
    () => true,
    (error) => (isUnserved(error) ? false : Promise.reject(error)),
  );
  // Whoever asks meets the failure.
  isListed.catch(() => null);
  return {
    all: firstPage.then(async () => {
      while (!isComplete) await readPage();
      return items;
    }),
    isUnfinished: () => isListed.then(() => !isComplete),
    async find(name) {
      await isListed;
      const key = name.toLowerCase();
      if (isComplete || byName.has(key)) return byName.get(key) ?? null;
      const asked = askedByName.get(key) ?? api.get(kind, name).catch(nullIfMissing);
      askedByName.set(key, asked);
      // With no list either, it may be the whole factory that is missing, so the list's failure stands.
      return (await asked) ?? firstPage.then(() => null);
    },
  };
}

function nullIfMissing(error: unknown): null {
  if (azureProblemOf(error)?.status === 404) return null;
  throw error;
}
