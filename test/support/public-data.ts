import { join, resolve } from "node:path";
import { describe } from "vitest";

const root = process.env.DATAFLOW_TEST_DATA;

/** Tests on other people's published data, which the project holds no copy of. */
export const describeWithPublicData = describe.skipIf(!root);

export function publicDataPath(...parts: string[]) {
  return join(resolve(root ?? "."), ...parts);
}
