import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CORE_COUNTS } from "../../../src/analysis/cluster-sizes.js";
import { totalMsOf } from "../../../src/analysis/run/phases.js";
import { sumBy } from "../../../src/analysis/statistics.js";
import { PHASES } from "../../../src/model/finding.js";
import { diagnose } from "../../../src/rules/engine/diagnose.js";
import { anyOptions, anyRun } from "../../support/run-arbitrary.js";

const CONTRADICTIONS = [
  ["undersized-cluster", "partition-skew"],
  ["undersized-cluster", "too-few-partitions"],
  ["undersized-cluster", "oversized-cluster"],
  ["oversized-cluster", "memory-pressure"],
  ["missed-broadcast", "risky-broadcast"],
  ["missed-broadcast", "memory-pressure"],
  ["verbose-logging", "partition-skew"],
];

function forAnyDiagnosis(check) {
  fc.assert(
    fc.property(anyRun, anyOptions, (run, options) => void check(diagnose(run, options))),
    { numRuns: 200 },
  );
}

describe("for any run", () => {
  it("phases are never negative, and add up exactly to the duration", () => {
    forAnyDiagnosis(({ run, phases }) => {
      for (const ms of Object.values(phases)) expect(ms ?? 0).toBeGreaterThanOrEqual(0);
      if (run.durationMs !== null) expect(sumBy(Object.values(phases), (ms) => ms)).toBe(run.durationMs);
    });
  });

  it("no sink's time is counted twice", () => {
    forAnyDiagnosis(({ run, phases, listings }) => {
      const reportedMs = sumBy(
        run.sinks,
        (sink) => (sink.processingMs || sumBy(sink.stages, (stage) => stage.elapsedMs)) + (sink.postProcessingMs ?? 0),
      );
      const workMs = sumBy([phases.readMs, phases.transformMs, phases.writeMs], (ms) => ms);
      expect(workMs).toBeLessThanOrEqual(reportedMs + sumBy(listings, (listing) => listing.ms) + 2);
    });
  });

  it("savings fit in their phase, and together in the run", () => {
    forAnyDiagnosis(({ phases, findings }) => {
      const savedMs = (some) => sumBy(some, (finding) => finding.estimatedSavingMs);
      for (const phase of PHASES) {
        expect(savedMs(findings.filter((finding) => finding.phase === phase))).toBeLessThanOrEqual(
          phases[`${phase}Ms`] ?? 0,
        );
      }
      expect(savedMs(findings)).toBeLessThanOrEqual(totalMsOf(phases) - (phases.otherMs ?? 0) + 0.001);
      for (const finding of findings) expect(finding.savingBasis === null).toBe(finding.estimatedSavingMs === null);
    });
  });

  it("the failure's fix comes first, and then larger savings before smaller", () => {
    forAnyDiagnosis(({ failure, findings }) => {
      if (failure)
        expect(findings[0]?.rule).toBe(failure.category === "memory" ? "memory-pressure" : "risky-broadcast");
      const savings = findings.flatMap((finding) => finding.estimatedSavingMs ?? []);
      expect(savings).toEqual(savings.toSorted((a, b) => b - a));
    });
  });

  it("advice does not contradict itself", () => {
    forAnyDiagnosis(({ findings }) => {
      const fired = new Set(findings.map(({ rule }) => rule));
      expect(CONTRADICTIONS.filter((pair) => pair.every((rule) => fired.has(rule)))).toEqual([]);
    });
  });

  it("no rule fails, and no sentence has a hole in it", () => {
    forAnyDiagnosis(({ findings, notes, notChecked }) => {
      const text = [
        ...findings.flatMap(({ title, evidence, fix, savingBasis }) => [title, evidence, fix, savingBasis ?? ""]),
        ...notes,
        ...notChecked.map(({ reason }) => reason),
      ];
      expect(text.join("\n")).not.toMatch(/rule itself failed|NaN|undefined|Infinity|\[object|`null`/);
    });
  });

  it("sizing covers every size, matches the run at its own, and never slows with more cores", () => {
    forAnyDiagnosis(({ run, phases, sizing }) => {
      if (sizing.length === 0) return;
      const times = sizing.map(({ estimatedMs }) => estimatedMs);
      expect(sizing.map(({ coreCount }) => coreCount)).toEqual(CORE_COUNTS);
      expect(times[CORE_COUNTS.indexOf(run.cluster.coreCount)]).toBe(run.durationMs ?? totalMsOf(phases));
      expect(times).toEqual(times.toSorted((a, b) => b - a));
    });
  });
});
