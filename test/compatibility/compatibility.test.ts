// What version 0.1.0 offers. released/ holds its problems, and what that version gave for them: it is never updated.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packageRoot } from "../../src/runtime/package.js";
import { squareMesh } from "../runtime/support.js";
import { baseDir, figuresOf, libraryAt, observeCommands, observeLibrary, sourceOf } from "./observe.js";

const released = JSON.parse(readFileSync(join(baseDir, "offered.json"), "utf8"));
const { solve, defaultLimits } = await libraryAt(packageRoot);

/** The objective is flat at the optimum, and the other figures are not. */
const TOLERANCES = { objective: 1e-7, others: 1e-5 };

function near(value, tolerance) {
  if (typeof value === "number") return expect.closeTo(value, -Math.log10(2 * tolerance * Math.abs(value)));
  if (Array.isArray(value)) return value.map((item) => near(item, tolerance));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, near(item, tolerance)]));
}

function lost(before, now) {
  return Object.entries(before).flatMap(([topic, items]) =>
    items.filter((item) => !now[topic].includes(item)).map((item) => `${topic}: ${item}`),
  );
}

it.each(Object.entries(released.problems))("%s has the same solution, and no notice", async (name, figures) => {
  const result = await solve(sourceOf(name), { baseDir, fields: "none" });
  expect(figuresOf(result)).toEqual(near(figures, TOLERANCES.others));
  expect(result.objective).toEqual(near(figures.objective, TOLERANCES.objective));
  expect(result.notices).toEqual([]);
});

it("keeps the library's exports, options and fields", async () => {
  expect(lost(released.library, await observeLibrary(packageRoot))).toEqual([]);
});

it("keeps the commands, their flags, exit statuses, JSON fields and files", () => {
  expect(lost(released.commands, observeCommands(packageRoot))).toEqual([]);
});

it("takes a caller's mesh and inputs", async () => {
  const source = `input d
    state y
    control u on "half"
    minimize norm(y - d)^2 + 1e-2 * norm(u)^2
    subject to -laplace(y) = u
    y = 0 on "wall"`;
  const mesh = { ...squareMesh(2), regions: { half: [0, 1, 2, 3] }, boundaries: { wall: [0, 3, 3, 6] } };
  for (const d of [(x1) => x1, [0, 0.5, 1, 0, 0.5, 1, 0, 0.5, 1]]) {
    const result = await solve(source, { mesh, inputs: { d } });
    const figures = [
      result.objective,
      ...["state", "control", "adjoint"].map((name) => result.sample(name, [0.7, 0.2])[0]),
    ];
    expect(figures).toEqual(near(released.callersMesh, TOLERANCES.others));
  }
});

it.each(Object.entries(released.limits))("has not lowered the limit on %s", (name, limit) => {
  expect(defaultLimits[name]).toBeGreaterThanOrEqual(limit);
});

describe("the solver's keys", () => {
  it.each(released.solverOptions)("%j still gives the solution", async (solver) => {
    const { status, objective } = await solve(sourceOf("square"), { params: { n: 8 }, solver });
    const isInterior = solver.control_space === "interior" || "preset" in solver;
    expect([status, objective]).toEqual([
      "converged",
      near(released.smallSquare[isInterior ? "interior" : "all"], 1e-5),
    ]);
  });
});
