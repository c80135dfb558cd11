import { defineConfig } from "vitest/config";

// These install from the package registry and take minutes, so they are no part of `npm test`.
export default defineConfig({
  test: {
    include: ["test/package/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 120_000 } },
  },
});
