// `converged` must hold whatever the preconditioner cannot see, and wherever the origin of the units lies.
import { describe, expect, it } from "vitest";
import { solve, type Result } from "../../src/index.js";
import { Random, seeds } from "./support/random.js";

function distance({ control }: Result, right: Result, factor = 1): number {
  const error = Math.hypot(...control.map((u, i) => u / factor - right.control[i]));
  return error / Math.hypot(...right.control);
}

/** A square of cells, one column of which is squeezed to `width`. */
function withSliver(cells: number, column: number, width: number) {
  const points: number[] = [];
  const triangles: number[] = [];
  for (let k = 0; k < (cells + 1) ** 2; k++) {
    const [i, j] = [k % (cells + 1), Math.floor(k / (cells + 1))];
    points.push(i > column ? (i - 1) / (cells - 1) + width : i / (cells - 1), j / cells);
    if (i < cells && j < cells) triangles.push(k, k + 1, k + cells + 2, k, k + cells + 2, k + cells + 1);
  }
  return { dimension: 2 as const, points, cells: triangles };
}

const tracking = (domain: string, condition: string) => `
  ${domain}
  state y
  control u in [0, 5]
  minimize norm(y - sin(pi*x1)*sin(pi*x2)/2)^2 + 1e-3*norm(u)^2
  subject to
    -laplace(y) = u
    ${condition} on boundary`;

describe("a converged control", () => {
  it.each(seeds(6))("is right on a refined mesh with a sliver, seed %i", async (seed) => {
    const random = new Random(seed);
    const mesh = withSliver(20, random.integer(2, 17), random.magnitude(-10, -3));
    const source = tracking("mesh refine = 1", "y = 0");
    const result = await solve(source, { mesh });
    // On a mesh of this size the general method factors each matrix, and so has no preconditioner to trust.
    const right = await solve(source, { mesh, solver: { method: "newton", tolerance: 1e-9 } });
    expect([result.status, right.status]).toEqual(["converged", "converged"]);
    expect(distance(result, right)).toBeLessThan(1e-7);
  });

  const shifted = `
    param T0 = 0
    param size = 1
    domain rectangle([0, 1], [0, 1])
    mesh cells = 40
    state T
    control u in [0, 5*size]
    minimize norm(T - T0 - size*sin(pi*x1)*sin(pi*x2)/2)^2 + 1e-3*norm(u)^2
    subject to
      -laplace(T) = u
      flux(T) + 1e-3*(T - T0) = 0 on boundary`;

  it.each(seeds(6))("does not depend on the origin or the size of the data, seed %i", async (seed) => {
    const random = new Random(seed);
    const size = random.magnitude(-6, 6);
    const result = await solve(shifted, { params: { size, T0: size * random.magnitude(2, 7) } });
    expect(result.status).toBe("converged");
    expect(distance(result, await solve(shifted), size)).toBeLessThan(1e-7);
  });

  it.each([1e13, 1e15, 1e17])("is not claimed where an origin of %d rounds the data away", async (T0) => {
    const result = await solve(shifted, { params: { T0 } });
    expect(result.status).toBe("stalled");
    expect(result.reason).toMatch(/round/);
  });

  it("is that of fixed values under a Robin coefficient of 1e30", async () => {
    const square = "domain rectangle([0, 1], [0, 1])\nmesh cells = 40";
    const result = await solve(tracking(square, "flux(y) + 1e30*y = 0"));
    expect(result.status).toBe("converged");
    expect(distance(result, await solve(tracking(square, "y = 0")))).toBeLessThan(1e-7);
  });
});
