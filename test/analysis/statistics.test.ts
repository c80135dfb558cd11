import { describe, expect, it } from "vitest";
import { median, medianAbsoluteDeviation, quantile, shapeOf } from "../../src/analysis/statistics.js";

describe("statistics", () => {
  it("finds the middle, and none of nothing", () => {
    expect([median([10, 2, 9]), median([1, 100, 2, 4]), median([])]).toEqual([9, 3, null]);
    expect(quantile([0, 10], 0.9)).toBe(9);
    expect(medianAbsoluteDeviation([1, 2, 3, 4, 1000])).toBe(1);
  });

  it("gives population skewness and plain kurtosis", () => {
    const shape = shapeOf([0, 0, 0, 0, 0, 0, 0, 800]);
    expect(shape?.skewness).toBeCloseTo(6 / Math.sqrt(7));
    expect(shape?.kurtosis).toBeCloseTo(6 + 1 / 7);
  });

  it.each([[[]], [[5]], [[0.1, 0.1, 0.1]]])("gives %j no shape", (values) => {
    expect(shapeOf(values)).toBeNull();
  });
});
