import { expect, it, onTestFinished, vi } from "vitest";
import { createPace } from "../../../src/features/history/pace.js";

vi.mock("node:timers/promises", () => ({ setTimeout: async (ms) => void vi.advanceTimersByTime(Math.ceil(ms)) }));

it("makes at most a third of the 1,000 queries a minute that Azure allows, however long it has rested", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const pace = createPace();
  async function callsInAMinute() {
    const endMs = performance.now() + 60_000;
    let calls = 0;
    for (; performance.now() < endMs; calls++) await pace(new AbortController().signal);
    return calls;
  }
  expect(await callsInAMinute()).toBeCloseTo(330, -1);
  expect(await callsInAMinute()).toBeCloseTo(180, -1);
  vi.advanceTimersByTime(3_600_000);
  expect(await callsInAMinute()).toBeCloseTo(330, -1);
});
