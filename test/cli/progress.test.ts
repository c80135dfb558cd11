import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { createProgress, withProgress } from "../../src/cli/progress.js";

let lines;
beforeEach(() => {
  lines = [];
  vi.useFakeTimers();
  vi.spyOn(process.stderr, "write").mockImplementation((text) => lines.push(text) > 0);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

it("says nothing of short work, and reports long work every two seconds", () => {
  const report = createProgress();
  for (let second = 0; second <= 5; second++) {
    report(`Second ${second}`);
    vi.advanceTimersByTime(1000);
  }
  expect(lines).toEqual(["Second 2\n", "Second 4\n"]);
});

it("reports a long wait until it ends, also in failure", async () => {
  const work = new Promise((_, reject) => setTimeout(reject, 5000, new Error("Refused")));
  const outcome = withProgress("Waiting", work).catch((error) => error.message);
  await vi.advanceTimersByTimeAsync(20_000);
  expect([await outcome, lines]).toEqual(["Refused", ["Waiting\n", "Waiting\n"]]);
});
