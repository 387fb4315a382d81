// Facts about a mesh, worked out without the code under test.
import { expect } from "vitest";
import { OcpError } from "../../../src/diagnostics/diagnostic.js";

export function chunks(array, width) {
  return Array.from({ length: array.length / width }, (_, i) => [...array.slice(width * i, width * (i + 1))]);
}

export function signedMeasure([origin, ...others]) {
  const [a, b, c] = others.map((point) => point.map((value, k) => value - origin[k]));
  if (!c) return (a[0] * b[1] - a[1] * b[0]) / 2;
  const cross = [0, 1, 2].map((k) => b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
  return (a[0] * cross[0] + a[1] * cross[1] + a[2] * cross[2]) / 6;
}

export function cellCorners({ dimension, points, cells }) {
  const nodes = chunks(points, dimension);
  return chunks(cells, dimension + 1).map((cell) => cell.map((node) => nodes[node]));
}

export function measureOf(mesh) {
  return cellCorners(mesh).reduce((sum, corners) => sum + Math.abs(signedMeasure(corners)), 0);
}

/** The number of members of each group, under its name or number. */
export function groupSizes({ groups, dimension }, of) {
  const width = of === "cells" ? 1 : dimension;
  return Object.fromEntries(groups.filter((g) => g.of === of).map((g) => [g.name ?? g.tag, g.members.length / width]));
}

/** The diagnostic that `action` throws. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof OcpError)) throw error;
    return error.diagnostics[0];
  }
  return expect.unreachable("nothing was refused");
}

/** Numbers in [0, 1), the same for the same seed. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const word = () => {
    state = (state + 0x7f4a7c15) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (again ^ (again >>> 16)) >>> 0;
  };
  return () => ((word() >>> 6) * 2 ** 27 + (word() >>> 5)) / 2 ** 53;
}
