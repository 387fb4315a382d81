// The constrained Delaunay triangulation of a polygon's corners. Building it also proves the polygon valid.
import { createRequire } from "node:module";
import Delaunator from "delaunator";
import { orient2d } from "robust-predicates";
import { failure } from "../../diagnostics/catalogue.js";
import { ringName, type Outline } from "./outline.js";
import { nextEdge, Triangulation } from "../triangulation.js";

interface Constrainer {
  constrainOne(from: number, to: number): number;
  delaunify(deep: boolean): unknown;
  untriangulatedPoints(): number[];
}

interface Linked {
  triangles: Uint32Array;
  halfedges: Int32Array;
}

// The package's types are its TypeScript source, which does not compile under our settings.
const Constrainautor = createRequire(import.meta.url)("@kninnug/constrainautor") as new (mesh: Linked) => Constrainer;

export function triangulate(outline: Outline): Triangulation {
  const mesh = new Delaunator(framed(outline));
  const constrainer = new Constrainautor(mesh);
  const lost = constrainer.untriangulatedPoints().find((corner) => corner < outline.corners);
  if (lost !== undefined) throw crossing(outline, lost);
  for (let edge = 0; edge < outline.corners; edge++) {
    try {
      constrainer.constrainOne(edge, outline.next[edge]);
    } catch {
      throw crossing(outline, edge);
    }
  }
  // Delaunator's own circle test is not exact.
  constrainer.delaunify(true);
  return keepInside(outline, mesh);
}

/** Mirrored, since Delaunator's triangles turn clockwise, and framed by four far points so that no edge is on the hull. */
function framed({ points }: Outline): Float64Array {
  const coordinates = new Float64Array(points.length + 8);
  coordinates.set(points.map((value, i) => (i % 2 === 0 ? value : -value)));
  const [x, y] = coordinates;
  let reach = 0;
  for (let i = 0; i < points.length; i += 2) {
    reach = Math.max(reach, 3 * Math.hypot(coordinates[i] - x, coordinates[i + 1] - y));
  }
  coordinates.set([x - reach, y, x, y - reach, x + reach, y, x, y + reach], points.length);
  return coordinates;
}

/** Finds the edge that `edge` meets. */
function crossing(outline: Outline, edge: number): Error {
  const { next, previous, ringOf } = outline;
  const side = (of: number, corner: number) =>
    Math.sign(orient2d(...outline.corner(of), ...outline.corner(next[of]), ...outline.corner(corner)));
  const holds = (of: number, corner: number) => {
    const [a, b, p] = [of, next[of], corner].map((index) => outline.corner(index));
    const within = (k: number) => Math.min(a[k], b[k]) <= p[k] && p[k] <= Math.max(a[k], b[k]);
    return corner !== of && corner !== next[of] && side(of, corner) === 0 && within(0) && within(1);
  };
  const meets = (other: number) =>
    (side(edge, other) * side(edge, next[other]) < 0 && side(other, edge) * side(other, next[edge]) < 0) ||
    [other, next[other]].some((corner) => holds(edge, corner)) ||
    [edge, next[edge]].some((corner) => holds(other, corner));
  const place = (corner: number) => outline.describe(...outline.corner(corner));
  const describe = (of: number) => `between ${place(of)} and ${place(next[of])}`;

  const other = previous.findIndex((_, candidate) => candidate !== edge && meets(candidate));
  if (other < 0) return failure("polygon-too-fine", { at: place(edge) });
  const [first, second] = ringOf[edge] >= ringOf[other] ? [edge, other] : [other, edge];
  return failure("polygon-crossing", {
    ring: ringName(ringOf[first]),
    other: ringName(ringOf[second]),
    edges: [describe(first), describe(second)],
  });
}

function keepInside(outline: Outline, mesh: Linked): Triangulation {
  const { triangles, halfedges } = mesh;
  const { next } = outline;
  const leftOf = new Int32Array(outline.corners).fill(-1);
  triangles.forEach((from, h) => {
    if (next[from] === triangles[nextEdge(h)]) leftOf[from] = h;
  });
  if (leftOf.includes(-1)) throw crossing(outline, leftOf.indexOf(-1));
  const isWall = (h: number) => leftOf[triangles[h]] === h || leftOf[triangles[halfedges[h]]] === halfedges[h];

  const region = new Int32Array(triangles.length / 3).fill(-1);
  for (let seed = 0; seed < region.length; seed++) {
    if (region[seed] >= 0) continue;
    region[seed] = seed;
    const pending = [seed];
    for (let t = pending.pop(); t !== undefined; t = pending.pop()) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const neighbour = Math.floor(halfedges[h] / 3);
        if (neighbour < 0 || region[neighbour] >= 0 || isWall(h)) continue;
        region[neighbour] = seed;
        pending.push(neighbour);
      }
    }
  }
  const regionAt = (h: number) => region[Math.floor(h / 3)];
  const left = outline.firstCorner.map((corner) => regionAt(leftOf[corner]));
  const right = outline.firstCorner.map((corner) => regionAt(halfedges[leftOf[corner]]));
  checkHoles(left, right);

  let count = 0;
  const kept = region.map((id) => (id === left[0] ? count++ : -1));
  const result = new Triangulation(outline.points, count);
  halfedges.forEach((twin, h) => {
    const t = kept[Math.floor(h / 3)];
    if (t < 0) return;
    result.corners[3 * t + (h % 3)] = triangles[h];
    result.twins[3 * t + (h % 3)] = isWall(h) ? -1 : 3 * kept[Math.floor(twin / 3)] + (twin % 3);
  });
  return result;
}

/** Given the region on each side of each ring. The polygon must be on the left of them all. */
function checkHoles(left: number[], right: number[]): void {
  const misplaced = (ring: number, detail: string) =>
    failure("polygon-misplaced-hole", { ring: ringName(ring), detail });
  const around = right.indexOf(right[0], 1);
  if (around > 0) throw misplaced(around, "surrounds the outline");
  const stray = left.findIndex((region) => region !== left[0]);
  if (stray < 0) return;
  const host = right.indexOf(left[stray]);
  throw misplaced(stray, host > 0 ? `lies inside ${ringName(host)}` : "lies outside the outline");
}
