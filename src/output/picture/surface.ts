// The triangles that show a piece of a scene.
import { facetNormal } from "../geometry/edges.js";
import type { Piece } from "../geometry/piece.js";
import type { Scene, Slice } from "./scene.js";

export interface Surface {
  points: Float32Array;
  triangles: Int32Array;
  /** The triangles before this one are lit. The others show their true colours. */
  litCount: number;
  /** Each vertex lies `share` of the way from one node to another. Null if the vertices are the nodes. */
  blend: { from: number[]; to: number[]; share: number[] } | null;
  /** Pairs of vertices along the rim of a slice. */
  rim: number[];
}

/** Half the width of the band that shows a field on the boundary in the plane. */
const BAND = 0.018;

/** `side` is 1 to cut away what lies above the slice, and −1 for what lies below. */
export function surfaceOf(scene: Scene, piece: Piece, slice: Slice, side: number): Surface {
  const { dimension, points } = scene;
  if (piece.cells.length > 0) {
    if (dimension === 3) return cutAway(scene, piece, slice, side);
    return { points, triangles: piece.cells, litCount: 0, blend: null, rim: [] };
  }
  if (dimension === 2) return band(points, piece.facets);
  return { points, triangles: piece.facets, litCount: piece.facets.length / 3, blend: null, rim: [] };
}

/** A field's value at a vertex. A field of categories takes that of the nearer node. */
export function vertexValue({ blend }: Surface, nodal: Float32Array, vertex: number, categories: boolean): number {
  if (blend === null) return nodal[vertex];
  const share = categories ? Math.round(blend.share[vertex]) : blend.share[vertex];
  return nodal[blend.from[vertex]] * (1 - share) + nodal[blend.to[vertex]] * share;
}

class SurfaceBuilder {
  readonly points: number[] = [];
  readonly triangles: number[] = [];
  readonly rim: number[] = [];
  private readonly blend: NonNullable<Surface["blend"]> = { from: [], to: [], share: [] };

  constructor(private readonly nodes: Float32Array) {}

  vertex(from: number, to = from, share = 0): number {
    for (let axis = 0; axis < 3; axis++) {
      this.points.push(this.nodes[3 * from + axis] * (1 - share) + this.nodes[3 * to + axis] * share);
    }
    this.blend.from.push(from);
    this.blend.to.push(to);
    return this.blend.share.push(share) - 1;
  }

  polygon(vertices: number[]): void {
    for (let k = 2; k < vertices.length; k++) this.triangles.push(vertices[0], vertices[k - 1], vertices[k]);
  }

  finish(litCount: number): Surface {
    const { blend, rim } = this;
    return { points: new Float32Array(this.points), triangles: new Int32Array(this.triangles), litCount, blend, rim };
  }
}

/** The boundary of the solid behind the slice, and the section that closes it. */
function cutAway({ points, size }: Scene, { cells, facets }: Piece, { axis, position }: Slice, side: number): Surface {
  // A slice at the very end of the domain would meet no cell.
  const plane = Math.min(Math.max(position, 1e-5 * size[axis]), (1 - 1e-5) * size[axis]);
  const gone = new Uint8Array(points.length / 3);
  for (let node = 0; node < gone.length; node++) gone[node] = side * (points[3 * node + axis] - plane) > 0 ? 1 : 0;
  const surface = new SurfaceBuilder(points);
  const crossing = (a: number, b: number) =>
    surface.vertex(a, b, (plane - points[3 * a + axis]) / (points[3 * b + axis] - points[3 * a + axis]));

  for (let first = 0; first < facets.length; first += 3) {
    const vertices: number[] = [];
    for (let k = 0; k < 3; k++) {
      const [node, next] = [facets[first + k], facets[first + ((k + 1) % 3)]];
      if (!gone[node]) vertices.push(surface.vertex(node));
      if (gone[node] === gone[next]) continue;
      const vertex = crossing(node, next);
      vertices.push(vertex);
      surface.rim.push(vertex);
    }
    surface.polygon(vertices);
  }
  const litCount = surface.triangles.length / 3;

  for (let first = 0; first < cells.length; first += 4) {
    const count = gone[cells[first]] + gone[cells[first + 1]] + gone[cells[first + 2]] + gone[cells[first + 3]];
    if (count === 0 || count === 4) continue;
    const corners = [cells[first], cells[first + 1], cells[first + 2], cells[first + 3]];
    const [a, b, c, d] = corners.sort((p, q) => gone[p] - gone[q]);
    if (count === 1) surface.polygon([crossing(a, d), crossing(b, d), crossing(c, d)]);
    else if (count === 3) surface.polygon([crossing(a, b), crossing(a, c), crossing(a, d)]);
    else surface.polygon([crossing(a, c), crossing(a, d), crossing(b, d), crossing(b, c)]);
  }
  return surface.finish(litCount);
}

/** A strip along boundary edges, mitred where they meet. */
function band(points: Float32Array, facets: Int32Array): Surface {
  const normals = new Map<number, { x: number; y: number; count: number }>();
  facets.forEach((node, i) => {
    const [x, y] = facetNormal(2, points, facets, i - (i % 2));
    const sum = normals.get(node) ?? { x: 0, y: 0, count: 0 };
    normals.set(node, { x: sum.x + x, y: sum.y + y, count: sum.count + 1 });
  });
  const surface = new SurfaceBuilder(points);
  const beside = (node: number, side: number) => {
    const { x, y, count } = normals.get(node) ?? { x: 0, y: 0, count: 0 };
    const reach = (side * BAND * count) / Math.max(x * x + y * y, 0.8);
    const vertex = surface.vertex(node);
    surface.points[3 * vertex] += reach * x;
    surface.points[3 * vertex + 1] += reach * y;
    return vertex;
  };
  for (let first = 0; first < facets.length; first += 2) {
    const [a, b] = [facets[first], facets[first + 1]];
    surface.polygon([beside(a, -1), beside(a, 1), beside(b, 1), beside(b, -1)]);
  }
  return surface.finish(0);
}
