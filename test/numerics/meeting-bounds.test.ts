import fc from "fast-check";
import { expect, it } from "vitest";
import { compile, solve } from "../../src/index.js";
import { refusal } from "../runtime/support.js";

const source = (bounds, domain = "disk()", more = "") => `domain ${domain}
${more}
state y
control u in ${bounds}
minimize norm(y - 1)^2 + 1e-3*norm(u)^2
subject to
  -laplace(y) = u
  y = 0 on boundary`;

it.each([
  ["[0, 1 - x1^2 - x2^2]", "[0, max(0, 1 - x1^2 - x2^2)]"],
  ["[x1^2 + x2^2 - 1, 0]", "[min(0, x1^2 + x2^2 - 1), 0]"],
  ["[0, sqrt(1 - x1^2 - x2^2)]", "[0, sqrt(max(0, 1 - x1^2 - x2^2))]"],
  ["[1e6, 1e6*(2 - x1^2 - x2^2)]", "[1e6, 1e6*max(1, 2 - x1^2 - x2^2)]"],
  ["[sin(x1)^2 + cos(x1)^2, 1]", "[1, 1]"],
  ["[0.1 + 0.2, 0.3]", "[0.3, 0.3]"],
])("takes %s, which rounding alone spoils, for %s", async (bounds, guarded) => {
  const [result, expected] = [await solve(source(bounds)), await solve(source(guarded))];
  expect(result.status).toBe("converged");
  expect(result.objective / expected.objective).toBeCloseTo(1, 9);
});

it("lets an input's values cross a bound by rounding", async () => {
  const inputs = { cap: (x1, x2) => 1 - x1 ** 2 - x2 ** 2 };
  expect((await solve(source("[0, cap]", "disk()", "input cap"), { inputs })).controlRange.min).toBe(0);
});

it.each([
  ["[0, 1 - 1e-8 - x1^2 - x2^2]", "crossed-bounds"],
  ["[0, 1e-30 * x1]", "crossed-bounds"],
  ["[0, if x1 < 0.99 then 1e30 else -1e-3]", "crossed-bounds"],
  ["[1, 1 + 1e-9 * x1]", "crossed-bounds"],
  ["[1 + 1e-12, 1]", "crossed-bounds"],
  ["[0, sqrt(1 - 1e-8 - x1^2 - x2^2)]", "not-finite"],
])("still refuses %s, with numbers that differ", async (bounds, code) => {
  const fault = await refusal(solve(source(bounds)));
  expect(fault.code).toBe(code);
  expect(fault.message).not.toMatch(/ (\S+) (and|is above the upper bound) \1( |$)/);
});

it("tells rounding from crossing on a disk anywhere, and names a point of that disk", async () => {
  const coordinate = fc.integer({ min: -6e6, max: 6e6 });
  const property = fc.asyncProperty(coordinate, coordinate, fc.integer({ min: 1, max: 50 }), async (a, b, radius) => {
    const domain = `disk(radius = ${radius}, center = [${a}, ${b}])`;
    const dome = `1 - ((x1 - (${a}))^2 + (x2 - (${b}))^2) / ${radius ** 2}`;
    expect(await compile(source(`[0, ${dome}]`, domain)).check()).toEqual([]);
    const { message } = await refusal(solve(source(`[1e-6, ${dome}]`, domain)));
    const [x, y] = /\((.*), (.*)\)/.exec(message).slice(1).map(Number);
    expect(Math.hypot(x - a, y - b)).toBeCloseTo(radius, 7);
  });
  await fc.assert(property, { seed: 8, numRuns: 10 });
});
