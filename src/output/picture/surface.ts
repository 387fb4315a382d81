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
  blend: { from: Int32Array; to: Int32Array; share: Float32Array } | null;
  /** Pairs of vertices along the rim of a slice. */
  rim: number[];
}

/** Half the width of the band that shows a field on the boundary in the plane. */
const BAND = 0.012;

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

/** It has room for a known number of vertices, since growing arrays would slow a slice that is being dragged. */
class SurfaceBuilder {
  readonly points: Float32Array;
  readonly rim: number[] = [];
  private readonly triangles: Int32Array;
  private readonly blend: NonNullable<Surface["blend"]>;
  private vertexCount = 0;
  private polygonStart = 0;
  triangleCount = 0;

  /** There is room for `polygons` triangles or quadrilaterals. */
  constructor(
    private readonly nodes: Float32Array,
    polygons: number,
  ) {
    const most = 4 * polygons;
    this.points = new Float32Array(3 * most);
    this.triangles = new Int32Array(6 * polygons);
    this.blend = { from: new Int32Array(most), to: new Int32Array(most), share: new Float32Array(most) };
  }

  /** Adds a corner to the polygon that is being built. */
  vertex(from: number, to = from, share = 0): number {
    const vertex = this.vertexCount++;
    for (let axis = 0; axis < 3; axis++) {
      this.points[3 * vertex + axis] = this.nodes[3 * from + axis] * (1 - share) + this.nodes[3 * to + axis] * share;
    }
    this.blend.from[vertex] = from;
    this.blend.to[vertex] = to;
    this.blend.share[vertex] = share;
    return vertex;
  }

  closePolygon(): void {
    for (let vertex = this.polygonStart + 2; vertex < this.vertexCount; vertex++) {
      const first = 3 * this.triangleCount++;
      this.triangles[first] = this.polygonStart;
      this.triangles[first + 1] = vertex - 1;
      this.triangles[first + 2] = vertex;
    }
    this.polygonStart = this.vertexCount;
  }

  finish(litCount: number): Surface {
    const { blend, rim } = this;
    const points = this.points.subarray(0, 3 * this.vertexCount);
    return { points, triangles: this.triangles.subarray(0, 3 * this.triangleCount), litCount, blend, rim };
  }
}

/** For each set of a tetrahedron's corners that are cut away, as bits: the edges that the slice meets, in order. */
const CUT_EDGES = Array.from({ length: 16 }, (_, bits) => {
  const [kept, gone] = [0, 1].map((bit) => [0, 1, 2, 3].filter((corner) => ((bits >> corner) & 1) === bit));
  return kept.flatMap((from, i) => (i === 1 ? gone.toReversed() : gone).flatMap((to) => [from, to]));
});

/** The boundary of the solid behind the slice, and the section that closes it. */
function cutAway({ points, size }: Scene, { cells, facets }: Piece, { axis, position }: Slice, side: number): Surface {
  // A slice at the very end of the domain would meet no cell.
  const plane = Math.min(Math.max(position, 1e-5 * size[axis]), (1 - 1e-5) * size[axis]);
  const gone = new Uint8Array(points.length / 3);
  for (let node = 0; node < gone.length; node++) gone[node] = side * (points[3 * node + axis] - plane) > 0 ? 1 : 0;
  const cutOf = (first: number) =>
    gone[cells[first]] | (gone[cells[first + 1]] << 1) | (gone[cells[first + 2]] << 2) | (gone[cells[first + 3]] << 3);
  const cutCells: number[] = [];
  for (let first = 0; first < cells.length; first += 4) if (cutOf(first) % 15 !== 0) cutCells.push(first);

  const surface = new SurfaceBuilder(points, facets.length / 3 + cutCells.length);
  const crossing = (a: number, b: number) =>
    surface.vertex(a, b, (plane - points[3 * a + axis]) / (points[3 * b + axis] - points[3 * a + axis]));
  for (let first = 0; first < facets.length; first += 3) {
    for (let k = 0; k < 3; k++) {
      const node = facets[first + k];
      const next = facets[first + ((k + 1) % 3)];
      if (!gone[node]) surface.vertex(node);
      if (gone[node] !== gone[next]) surface.rim.push(crossing(node, next));
    }
    surface.closePolygon();
  }
  const litCount = surface.triangleCount;
  for (const first of cutCells) {
    const edges = CUT_EDGES[cutOf(first)];
    for (let k = 0; k < edges.length; k += 2) crossing(cells[first + edges[k]], cells[first + edges[k + 1]]);
    surface.closePolygon();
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
  const surface = new SurfaceBuilder(points, facets.length / 2);
  const beside = (node: number, side: number) => {
    const { x, y, count } = normals.get(node) ?? { x: 0, y: 0, count: 0 };
    const reach = (side * BAND * count) / Math.max(x * x + y * y, 0.8);
    const vertex = surface.vertex(node);
    surface.points[3 * vertex] += reach * x;
    surface.points[3 * vertex + 1] += reach * y;
  };
  for (let first = 0; first < facets.length; first += 2) {
    for (const side of [-1, 1]) beside(facets[first], side);
    for (const side of [1, -1]) beside(facets[first + 1], side);
    surface.closePolygon();
  }
  return surface.finish(0);
}
