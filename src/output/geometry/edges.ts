// The normals, creases and corners of a boundary. Points have three coordinates, in the plane too.

export type Vector = [number, number, number];

/** The boundary has a crease or a corner where it turns by more than 30°. */
const SMOOTH = Math.cos(Math.PI / 6);

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The outward normal of the facet whose nodes begin at `first`, with a length in proportion to the facet's size. */
export function facetArea(dimension: 2 | 3, points: Float32Array, facets: Int32Array, first: number): Vector {
  const a = between(points, facets[first], facets[first + 1]);
  const b: Vector = dimension === 2 ? [0, 0, 1] : between(points, facets[first], facets[first + 2]);
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function facetNormal(dimension: 2 | 3, points: Float32Array, facets: Int32Array, first: number): Vector {
  return unit(facetArea(dimension, points, facets, first));
}

/** The edges that a line drawing shows: the whole boundary in the plane, and its creases and open rims in space. */
export function outlineEdges(dimension: 2 | 3, points: Float32Array, facets: Int32Array): Int32Array {
  if (dimension === 2) return facets;
  const nodes = points.length / 3;
  const firstNormals = new Map<number, Vector>();
  const edges: number[] = [];
  for (let first = 0; first < facets.length; first += 3) {
    const normal = facetNormal(3, points, facets, first);
    for (let k = 0; k < 3; k++) {
      const [a, b] = [facets[first + k], facets[first + ((k + 1) % 3)]];
      const key = Math.min(a, b) * nodes + Math.max(a, b);
      const other = firstNormals.get(key);
      if (other === undefined) {
        firstNormals.set(key, normal);
        continue;
      }
      firstNormals.delete(key);
      if (dot(normal, other) < SMOOTH) edges.push(a, b);
    }
  }
  for (const key of firstNormals.keys()) edges.push(Math.floor(key / nodes), key % nodes);
  return new Int32Array(edges);
}

/** The nodes at which an outline ends, branches or turns. */
export function outlineCorners(points: Float32Array, edges: Int32Array): number[] {
  const directions = new Map<number, Vector[]>();
  edges.forEach((node, i) => {
    const known = directions.get(node) ?? [];
    known.push(unit(between(points, node, edges[i ^ 1])));
    directions.set(node, known);
  });
  return [...directions].filter(([, ways]) => ways.length !== 2 || -dot(ways[0], ways[1]) < SMOOTH).map(([n]) => n);
}

function between(points: Float32Array, from: number, to: number): Vector {
  const [a, b] = [3 * from, 3 * to];
  return [points[b] - points[a], points[b + 1] - points[a + 1], points[b + 2] - points[a + 2]];
}

function unit(v: Vector): Vector {
  const length = Math.sqrt(dot(v, v)) || 1;
  return [v[0] / length, v[1] / length, v[2] / length];
}
