import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/package/**"],
    setupFiles: ["test/support/setup.ts"],
    // The default leaves a core free, though the slow tests mostly wait on timers and sockets.
    maxWorkers: "100%",
    // No test asserts a time: these only end a hang, with room for a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 90_000, interval: 50 } },
  },
});
