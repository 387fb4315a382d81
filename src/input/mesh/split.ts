// Splits elements into simplices, so that neighbours agree on the faces that they share.
//
// A quadrilateral's diagonal depends on its four corners alone, so each cell and boundary element that has it as a face
// picks the same one. A solid is then the cone from one of its corners over the triangles of its faces.
import { failure } from "../../diagnostics/catalogue.js";
import { describePoint } from "../describe.js";
import { trimmed, withRoom } from "../growing.js";
import type { Contents } from "./contents.js";
import { Diagonals } from "./diagonals.js";
import { numberItems, repeatedElements } from "./repeats.js";
import { HEXAHEDRON, PRISM, PYRAMID } from "./shapes.js";

export interface Simplices {
  /** The corners of each distinct simplex. */
  corners: Int32Array;
  /** Element e is split into the pieces from first[e] up to first[e + 1]. Null if each element is one piece. */
  first: Int32Array | null;
  /**
   * The simplex that each piece is, or null if no two are the same. Format 2.2 of Gmsh repeats an element for each
   * group that holds it.
   */
  numbers: Int32Array | null;
  pieces: number;
}

/** The pieces of a well-shaped element, by its dimension and its corners. */
const USUAL_PIECES: Record<number, Record<number, number>> = { 2: { 3: 1, 4: 2 }, 3: { 4: 1, 5: 2, 6: 3, 8: 6 } };
/** By a solid's corners, four corners for each of its faces. A triangle has its last one twice. */
const FACES: Uint8Array[] = [];
for (const { corners, faces } of [PYRAMID, PRISM, HEXAHEDRON]) {
  FACES[corners] = Uint8Array.from(faces.flatMap((face) => [...face, face[2]].slice(0, 4)));
}
/** A cone serves if its least tetrahedron has this share of the mean volume. */
const GOOD_SHARE = 0.05;
const LEAST_SHARE = 1e-9;
/** How far from the centre towards each corner an inner apex is sought. */
const INNER_STEPS = [0.3, 0.6, 0.9];

export function simplicesOf(contents: Contents, dimension: number): Simplices {
  const { count, length, corners: given } = contents.elements[dimension];
  const width = dimension + 1;
  const { corners, first } =
    length === width * count ? { corners: given, first: null } : new Splitter(contents, dimension).run();
  const pieces = first ? first[count] : count;
  const repeats = repeatedElements(corners, width, pieces);
  if (repeats.length === 0) return { corners: trimmed(corners, width * pieces), first, numbers: null, pieces };
  const numbers = numberItems(repeats, pieces);
  let kept = 0;
  for (let piece = 0; piece < numbers.length; piece++) {
    if (numbers[piece] !== kept) continue;
    if (kept < piece) for (let k = 0; k < width; k++) corners[width * kept + k] = corners[width * piece + k];
    kept++;
  }
  return { corners: trimmed(corners, width * kept), first, numbers, pieces };
}

class Splitter {
  private pieces = new Int32Array(0);
  private length = 0;
  private readonly diagonals: Diagonals;
  /** The triangles of the faces of one solid, and the face that each is of as a mask of its corners. */
  private readonly triangles = new Int32Array(36);
  private readonly masks = new Int32Array(12);
  private triangleCount = 0;
  /** The node that has been put inside each solid, under its sorted corners. */
  private readonly innerNodes = new Map<string, number>();

  constructor(
    private readonly contents: Contents,
    private readonly dimension: number,
  ) {
    this.diagonals = new Diagonals(contents.points);
  }

  run(): { corners: Int32Array; first: Int32Array } {
    const { contents, dimension } = this;
    const { count, corners, sizes } = contents.elements[dimension];
    let expected = 0;
    for (let element = 0; element < count; element++) expected += USUAL_PIECES[dimension][sizes[element]];
    this.reserve(expected);
    const first = new Int32Array(count + 1);
    for (let element = 0, at = 0; element < count; at += sizes[element++]) {
      if (sizes[element] === dimension + 1) {
        this.reserve(1);
        for (let k = 0; k <= dimension; k++) this.pieces[this.length++] = corners[at + k];
      } else if (dimension === 2) {
        const [a, b, c, d] = [corners[at], corners[at + 1], corners[at + 2], corners[at + 3]];
        const added = this.diagonals.split(a, b, c, d, this.pieces, this.length);
        if (added === 2 && this.diagonals.isFolded) throw this.tangled(corners.subarray(at, at + 4));
        this.length += 3 * added;
      } else this.splitSolid(corners, at, sizes[element]);
      first[element + 1] = this.length / (dimension + 1);
    }
    // Solids with a node inside may have passed the limit without filling the array.
    this.reserve(0);
    return { corners: this.pieces, first };
  }

  private reserve(pieces: number): void {
    const { maxCells } = this.contents.limits;
    const length = this.length + (this.dimension + 1) * pieces;
    if (length > (this.dimension + 1) * maxCells) throw this.contents.tooLarge("cells, once split,", maxCells);
    this.pieces = withRoom(this.pieces, length);
  }

  private splitSolid(corners: Int32Array, at: number, size: number): void {
    this.triangulateFaces(corners, at, size);
    let apex = corners[at];
    for (let k = 1; k < size; k++) if (this.diagonals.isLower(corners[at + k], apex)) apex = corners[at + k];
    // The diagonals of well-shaped faces meet at the lowest corner.
    if (!(this.coneFromCorner(apex, corners, at, size) >= GOOD_SHARE))
      apex = this.bestApex(corners.subarray(at, at + size));

    const { triangles } = this;
    for (let i = 0; i < 3 * this.triangleCount; i += 3) {
      if (triangles[i] === apex || triangles[i + 1] === apex || triangles[i + 2] === apex) continue;
      if (this.length + 4 > this.pieces.length) this.reserve(1);
      const { pieces, length } = this;
      pieces[length] = apex;
      pieces[length + 1] = triangles[i];
      pieces[length + 2] = triangles[i + 1];
      pieces[length + 3] = triangles[i + 2];
      this.length += 4;
    }
  }

  /** Some programs write a prism as a hexahedron with repeated corners. Its collapsed faces give no triangles. */
  private triangulateFaces(corners: Int32Array, at: number, size: number): void {
    const { triangles, masks } = this;
    let count = 0;
    const faces = FACES[size];
    for (let i = 0; i < faces.length; i += 4) {
      const a = corners[at + faces[i]];
      const b = corners[at + faces[i + 1]];
      const added = this.diagonals.split(
        a,
        b,
        corners[at + faces[i + 2]],
        corners[at + faces[i + 3]],
        triangles,
        3 * count,
      );
      if (added === 1 && isCollapsed(triangles, 3 * count)) continue;
      const mask = (1 << faces[i]) | (1 << faces[i + 1]) | (1 << faces[i + 2]) | (1 << faces[i + 3]);
      masks[count++] = mask;
      if (added === 2) masks[count++] = mask;
    }
    this.triangleCount = count;
  }

  private coneFromCorner(apex: number, corners: Int32Array, at: number, size: number): number {
    const { points } = this.contents;
    let mask = 0;
    for (let k = 0; k < size; k++) if (corners[at + k] === apex) mask |= 1 << k;
    return this.leastShare(points[3 * apex], points[3 * apex + 1], points[3 * apex + 2], apex, mask);
  }

  /** The least volume in the cone from a point, over the mean. It is positive only if the cone fills the solid once. */
  private leastShare(x: number, y: number, z: number, apex = -1, apexMask = 0): number {
    const { triangles } = this;
    const { points } = this.contents;
    let least = Infinity;
    let most = -Infinity;
    let sum = 0;
    let count = 0;
    for (let triangle = 0; triangle < this.triangleCount; triangle++) {
      const a = 3 * triangles[3 * triangle];
      const b = 3 * triangles[3 * triangle + 1];
      const c = 3 * triangles[3 * triangle + 2];
      if (a === 3 * apex || b === 3 * apex || c === 3 * apex) continue;
      // This tetrahedron would lie flat in a face, where the neighbour could have it too.
      if ((this.masks[triangle] & apexMask) !== 0) return 0;
      const ax = points[a] - x;
      const ay = points[a + 1] - y;
      const az = points[a + 2] - z;
      const bx = points[b] - x;
      const by = points[b + 1] - y;
      const bz = points[b + 2] - z;
      const cx = points[c] - x;
      const cy = points[c + 1] - y;
      const cz = points[c + 2] - z;
      const volume = ax * (by * cz - bz * cy) - ay * (bx * cz - bz * cx) + az * (bx * cy - by * cx);
      if (volume < least) least = volume;
      if (volume > most) most = volume;
      sum += volume;
      count++;
    }
    return sum === 0 ? 0 : ((sum > 0 ? least : most) * count) / sum;
  }

  /** For a solid that is warped or not convex: another corner, or else a new node inside it. */
  private bestApex(corners: Int32Array): number {
    const { contents } = this;
    const ordered = [...corners].sort((a, b) => (this.diagonals.isLower(a, b) ? -1 : 1));
    const shares = ordered.map((corner) => this.coneFromCorner(corner, corners, 0, corners.length));
    const good = shares.findIndex((share) => share >= GOOD_SHARE);
    if (good >= 0) return ordered[good];
    const key = ordered.join();
    const known = this.innerNodes.get(key);
    if (known !== undefined) return known;

    const places = ordered.map((corner) => contents.points.subarray(3 * corner, 3 * corner + 3));
    const centre = [0, 1, 2].map((k) => places.reduce((sum, place) => sum + place[k], 0) / places.length);
    let best = { share: this.leastShare(centre[0], centre[1], centre[2]), point: centre };
    for (const step of INNER_STEPS) {
      for (const place of places) {
        if (best.share >= GOOD_SHARE) break;
        const point = centre.map((value, k) => value + step * (place[k] - value));
        const share = this.leastShare(point[0], point[1], point[2]);
        if (share > best.share) best = { share, point };
      }
    }
    const cornerShare = Math.max(...shares);
    if (!(Math.max(cornerShare, best.share) > LEAST_SHARE)) throw this.tangled(corners);
    if (cornerShare >= best.share) return ordered[shares.indexOf(cornerShare)];
    contents.expectNodes(1);
    const node = contents.nodes.addUntagged(1);
    contents.points.set(best.point, 3 * node);
    this.innerNodes.set(key, node);
    return node;
  }

  private tangled(corners: Int32Array): Error {
    const { nodes, points, source } = this.contents;
    const at = describePoint(points.subarray(3 * corners[0], 3 * corners[0] + 3));
    return failure("mesh-tangled-cell", {
      name: source.name,
      nodes: Array.from(corners, (node) => `${nodes.tagOf(node)}`),
      at,
    });
  }
}

function isCollapsed(triangles: Int32Array, at: number): boolean {
  return (
    triangles[at] === triangles[at + 1] ||
    triangles[at + 1] === triangles[at + 2] ||
    triangles[at + 2] === triangles[at]
  );
}
