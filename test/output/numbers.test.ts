import fc from "fast-check";
import { expect, it } from "vitest";
import { duration, grouped, onScale, percent, significant, ticks } from "../../src/output/numbers.js";

it("writes numbers as people read them", () => {
  expect([0, 0.30000000004, 4.71293e-4, 123456.7, -2e7, NaN].map((x) => significant(x))).toEqual([
    "0",
    "0.3",
    "4.713e-4",
    "123500",
    "-2e7",
    "NaN",
  ]);
  expect([999, 1046529].map(grouped)).toEqual(["999", "1,046,529"]);
  expect([0.0012, 0.9999, 12.34].map(duration)).toEqual(["1.2 ms", "1 s", "12.3 s"]);
  expect([0, 1e-6, 0.99999, 1].map(percent)).toEqual(["0 %", "1e-4 %", ">99.9 %", "100 %"]);
  expect([onScale(300.00012347, 0.001), onScale(3e-9, 1), onScale(0.123456, 1)]).toEqual([
    "300.0001235",
    "0",
    "0.1235",
  ]);
});

it("labels any range with distinct ticks that say their own value", () => {
  const range = fc.record({
    offset: fc.integer({ min: -1e6, max: 1e6 }),
    span: fc.integer({ min: 1, max: 1e4 }),
    power: fc.integer({ min: -30, max: 30 }),
  });
  fc.assert(
    fc.property(range, ({ offset, span, power }) => {
      const [low, high] = [offset * 10 ** power, (offset + span) * 10 ** power];
      const marks = ticks(low, high, 6);
      expect(marks.length).toBeGreaterThanOrEqual(2);
      expect(marks.length).toBeLessThanOrEqual(6);
      for (const { value, label } of marks) {
        expect(Math.abs(Number(label) - value) / (high - low)).toBeLessThan(1e-6);
        expect(Math.abs((value - low) / (high - low) - 0.5)).toBeLessThan(0.50001);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
