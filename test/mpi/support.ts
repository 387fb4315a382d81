// Ranks for the tests, which need `ocpc build --mpi`, and Linux's /proc to look for processes.
import { readdirSync, readFileSync } from "node:fs";
import { afterAll, expect } from "vitest";
import { solve } from "../../src/index.js";
import { solveOn } from "../../src/runtime/problem.js";
import { Cluster } from "../../src/runtime/ranks/cluster.js";
import { distance } from "../runtime/support.js";

export const baseDir = new URL("../../examples/", import.meta.url);

/** A `solve` whose ranks last for all tests of the suite, as starting them takes longer than a small solve. */
export function liveRanks(ranks) {
  const cluster = new Cluster();
  afterAll(cluster.close.bind(cluster));
  cluster.close = async () => undefined;
  return (source, options) => solveOn(cluster, source, { ...options, ranks }, async (result) => result);
}

/** To a millionth of the largest expected value. Either may be a list of arrays. */
export function expectSameField(actual, expected) {
  const [a, b] = [actual, expected].map((field) =>
    [field].flat().flatMap((frame) => (frame.length ? [...frame] : frame)),
  );
  expect(distance(a, b)).toBeLessThanOrEqual(1e-6 * b.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
}

export function expectSameAnswer(actual, expected) {
  expect([actual.status, expected.status]).toEqual(["converged", "converged"]);
  expect(Math.abs(actual.objective / expected.objective - 1)).toBeLessThan(1e-7);
  expect(actual.unknowns).toEqual(expected.unknowns);
  expect(Object.keys(actual.mesh)).toEqual(Object.keys(expected.mesh));
  expect(actual.mesh.cells).toEqual(expected.mesh.cells);
  expect(distance(actual.mesh.points, expected.mesh.points)).toBeLessThan(1e-14);
  for (const name in expected.fields) expectSameField(actual.fields[name], expected.fields[name]);
  for (const name in expected.controls) expectSameField(actual.controls[name], expected.controls[name]);
  expectSameField(actual.adjoint, expected.adjoint);
  expect(actual.notices.map(({ code }) => code)).toEqual(expected.notices.map(({ code }) => code));
}

/** Solves on the ranks and on one machine, and gives both results. */
export async function compared(solveOnRanks, source, options = {}) {
  const all = { baseDir, fields: "all", ...options };
  const [actual, expected] = [await solveOnRanks(source, all), await solve(source, all)];
  expectSameAnswer(actual, expected);
  return { actual, expected };
}

/** The keeper, the launcher and the ranks all have the scratch folder among their arguments. */
export function processesIn(scratch) {
  return readdirSync("/proc").flatMap((pid) => {
    try {
      const words = readFileSync(`/proc/${pid}/cmdline`, "utf8").split("\0");
      const role = /(keeper|rank)\.js$/.exec(words[1])?.[1] ?? "launcher";
      return words.some((word) => word.startsWith(`${scratch}/ocpc-ranks-`)) ? [{ pid: Number(pid), role }] : [];
    } catch {
      return [];
    }
  });
}

export const leftIn = (scratch) => [...processesIn(scratch), ...readdirSync(scratch)];
