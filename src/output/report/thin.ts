// A large scene with fewer nodes, by vertex clustering.
//
// Nodes in one box of a grid merge into the one nearest their mean, and simplices that collapse are dropped. Only nodes
// of the same kind merge, so corners, creases, thin walls and the edges of regions stay where they are.
import { facetNormal, outlineCorners, outlineEdges } from "../geometry/edges.js";
import { withValues, type Scene } from "../picture/scene.js";

const ON_OUTLINE = 7;
const CORNER = 8;
/** One bit for each piece, above the kinds of boundary node. */
const FIRST_PIECE_BIT = 16;

/** Each node that is kept has its own position and values. */
export function thinScene(scene: Scene, mostNodes: number): Scene {
  const nodes = scene.points.length / 3;
  if (nodes <= mostNodes) return scene;
  const { dimension, size } = scene;
  const kinds = nodeKinds(scene);
  const volume = size.slice(0, dimension).reduce((product, length) => product * length);
  // A domain that fills little of its box allows a finer grid, so begin a little too fine.
  let spacing = 0.9 * (volume / mostNodes) ** (1 / dimension);
  let clusters = cluster(scene.points, kinds, spacing);
  for (let tries = 0; tries < 12 && (clusters.count > mostNodes || clusters.count < 0.6 * mostNodes); tries++) {
    spacing *= (clusters.count / (0.9 * mostNodes)) ** (1 / dimension);
    clusters = cluster(scene.points, kinds, spacing);
  }

  const kept = representatives(scene.points, clusters);
  const collapse = (simplices: Int32Array, corners: number) => merged(simplices, corners, clusters.of);
  const thinned = (values: Float32Array, isContact: boolean) => {
    const result = new Float32Array((values.length / nodes) * kept.length);
    for (let from = 0, to = 0; from < values.length; from += nodes, to += kept.length) {
      for (let i = 0; i < kept.length; i++) result[to + i] = values[from + kept[i]];
      // A contact set may be a single node, which must not be lost.
      for (let node = 0; isContact && node < nodes; node++) if (values[from + node]) result[to + clusters.of[node]] = 1;
    }
    return result;
  };
  return {
    ...scene,
    points: new Float32Array(3 * kept.length).map((_, i) => scene.points[3 * kept[Math.floor(i / 3)] + (i % 3)]),
    outline: collapse(scene.outline, 2),
    pieces: scene.pieces.map(({ cells, facets }) => ({
      cells: collapse(cells, dimension + 1),
      facets: collapse(facets, dimension),
    })),
    layers: scene.layers.map((layer) => withValues(layer, thinned)),
  };
}

/** 0 inside, 1 to 6 by the way that the boundary faces, and so on as the constants above say. */
function nodeKinds({ dimension, points, pieces }: Scene): Int32Array {
  const kinds = new Int32Array(points.length / 3);
  for (const { facets } of pieces.toReversed()) {
    for (let first = 0; first < facets.length; first += dimension) {
      const normal = facetNormal(dimension, points, facets, first);
      const axis = [0, 1, 2].reduce((best, next) => (Math.abs(normal[next]) > Math.abs(normal[best]) ? next : best));
      for (let k = 0; k < dimension; k++) kinds[facets[first + k]] = 2 * axis + (normal[axis] > 0 ? 1 : 2);
    }
  }
  const outlines = pieces.map(({ facets }) => outlineEdges(dimension, points, facets));
  if (dimension === 3) for (const outline of outlines) for (const node of outline) kinds[node] = ON_OUTLINE;
  for (const outline of outlines) for (const node of outlineCorners(points, outline)) kinds[node] = CORNER;
  pieces.slice(1).forEach(({ cells, facets }, index) => {
    for (const list of [cells, facets])
      for (let i = 0; i < list.length; i++) kinds[list[i]] |= FIRST_PIECE_BIT << index;
  });
  return kinds;
}

interface Clusters {
  /** For each node. */
  of: Int32Array;
  count: number;
}

function cluster(points: Float32Array, kinds: Int32Array, spacing: number): Clusters {
  const kindCount = 1 + kinds.reduce((most, kind) => Math.max(most, kind));
  const boxes = Math.ceil(1 / spacing) + 1;
  const box = (i: number) => Math.floor(points[i] / spacing);
  const known = new Map<number, number>();
  const of = new Int32Array(kinds.length);
  for (let node = 0; node < kinds.length; node++) {
    const key = ((box(3 * node + 2) * boxes + box(3 * node + 1)) * boxes + box(3 * node)) * kindCount + kinds[node];
    of[node] = known.get(key) ?? known.size;
    if (of[node] === known.size) known.set(key, of[node]);
  }
  return { of, count: known.size };
}

function representatives(points: Float32Array, { of, count }: Clusters): Int32Array {
  const sums = new Float64Array(3 * count);
  const sizes = new Int32Array(count);
  for (let node = 0; node < of.length; node++) {
    sizes[of[node]]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * of[node] + axis] += points[3 * node + axis];
  }
  const chosen = new Int32Array(count);
  const nearest = new Float64Array(count).fill(Infinity);
  for (let node = 0; node < of.length; node++) {
    const own = of[node];
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) squared += (points[3 * node + axis] - sums[3 * own + axis] / sizes[own]) ** 2;
    // On a grid many nodes tie, and round-off must not choose among them: a regular mesh compresses far better.
    if (squared >= 0.99 * nearest[own]) continue;
    nearest[own] = squared;
    chosen[own] = node;
  }
  return chosen;
}

function merged(simplices: Int32Array, corners: number, clusterOf: Int32Array): Int32Array {
  const kept = new Int32Array(simplices.length);
  let length = 0;
  for (let first = 0; first < simplices.length; first += corners) {
    let distinct = true;
    for (let k = 0; k < corners && distinct; k++) {
      kept[length + k] = clusterOf[simplices[first + k]];
      for (let j = 0; j < k; j++) distinct &&= kept[length + j] !== kept[length + k];
    }
    if (distinct) length += corners;
  }
  return kept.slice(0, length);
}
