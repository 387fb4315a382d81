// The Delaunay tetrahedra of scattered samples, by Bowyer and Watson's method with exact predicates.
//
// Each face of the hull has a ghost tetrahedron behind it, whose fourth corner is at infinity. A point outside the hull
// then goes in as one inside does. Face 4 t + k is the one opposite corner k of tetrahedron t.
import { orient3d } from "robust-predicates";
import { withRoom } from "../growing.js";
import { isInSphere } from "./sphere.js";

const GHOST = -1;
const FREED = -2;
/** The corners of each face, anticlockwise from outside. */
const FACES = Int8Array.of(1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1);
/** A point of a cloud takes about 35 steps. Points along skew lines need a tetrahedron for every pair. */
const STEPS_A_POINT = 150;
const SPARE_STEPS = 4_000_000;

export interface Tetrahedra {
  tetrahedra: Int32Array;
  /** The tetrahedron beyond each face, or −1. */
  neighbours: Int32Array;
}

/**
 * `points` are distinct and near 1 in size. The four of `first` are not in one plane, and the others go in by `order`.
 * Null if the work would grow faster than the number of points.
 */
export function delaunayTetrahedra(points: Float64Array, first: number[], order: Int32Array): Tetrahedra | null {
  const mesh = new Tetrahedralization(points, first);
  for (let i = 0; i < order.length; i++) {
    if (!first.includes(order[i])) mesh.insert(order[i]);
    if (mesh.steps > SPARE_STEPS + STEPS_A_POINT * i) return null;
  }
  return mesh.withoutGhosts();
}

class Tetrahedralization {
  /** Tetrahedra made or walked through. */
  steps = 0;
  private corners = new Int32Array(64);
  /** The same face, as the tetrahedron beyond it counts it. */
  private twins = new Int32Array(64);
  /** 2 n if insertion n removes the tetrahedron, and 2 n + 1 if it has found that it stays. */
  private marks = new Int32Array(16);
  private count = 0;
  private insertion = 0;
  private last = 0;
  private readonly free: number[] = [];
  /** Three corners and the twin for each face round the hole that an insertion makes. */
  private wall = new Int32Array(256);
  private walls = 0;
  /** A hash table of the wall's edges: the insertion, the two ends, and the new face that stands on the edge. */
  private edges = new Int32Array(1024);

  constructor(
    private readonly points: Float64Array,
    [a, b, c, d]: number[],
  ) {
    this.corners.set(this.volume(a, b, c, d) > 0 ? [a, b, c, d] : [b, a, c, d]);
    this.count = this.insertion = 1;
    for (let k = 0; k < 4; k++) this.addWall(k);
    this.fill(GHOST);
  }

  insert(point: number): void {
    const removed = 2 * ++this.insertion;
    const { twins, marks, free } = this;
    const first = free.push(this.locate(point)) - 1;
    marks[free[first]] = removed;
    for (let i = first; i < free.length; i++) {
      for (let face = 4 * free[i]; face < 4 * free[i] + 4; face++) {
        const beyond = twins[face] >> 2;
        if (marks[beyond] < removed) {
          marks[beyond] = this.conflicts(beyond, point) ? removed : removed + 1;
          if (marks[beyond] === removed) free.push(beyond);
        }
        if (marks[beyond] !== removed) this.addWall(twins[face]);
      }
    }
    for (let i = first; i < free.length; i++) this.corners[4 * free[i]] = FREED;
    this.fill(point);
  }

  withoutGhosts(): Tetrahedra {
    const { corners, twins } = this;
    let kept = 0;
    const numbers = new Int32Array(this.count).map((_, t) =>
      corners[4 * t] === FREED || this.isGhost(t) ? -1 : kept++,
    );
    const tetrahedra = new Int32Array(4 * kept);
    const neighbours = new Int32Array(4 * kept);
    numbers.forEach((number, t) => {
      for (let k = 0; k < 4 && number >= 0; k++) {
        tetrahedra[4 * number + k] = corners[4 * t + k];
        neighbours[4 * number + k] = numbers[twins[4 * t + k] >> 2];
      }
    });
    return { tetrahedra, neighbours };
  }

  /** The tetrahedron that holds the point, or a ghost whose face it sees. */
  private locate(point: number): number {
    let t = this.last;
    for (let entry = -1, k = 0; k < 4 && !this.isGhost(t); k++) {
      if (4 * t + k === entry || this.volumeWith(t, k, point) >= 0) continue;
      entry = this.twins[4 * t + k];
      t = entry >> 2;
      k = -1;
      this.steps++;
    }
    return t;
  }

  /** Whether the point is strictly inside the tetrahedron's sphere, which for a ghost is a half-space. */
  private conflicts(t: number, point: number): boolean {
    const { corners, points } = this;
    for (let k = 0; k < 4; k++) {
      if (corners[4 * t + k] !== GHOST) continue;
      const volume = this.volumeWith(t, k, point);
      return volume === 0 ? this.conflicts(this.twins[4 * t + k] >> 2, point) : volume > 0;
    }
    const at = 4 * t;
    return isInSphere(
      points,
      3 * corners[at],
      3 * corners[at + 1],
      3 * corners[at + 2],
      3 * corners[at + 3],
      3 * point,
    );
  }

  /** `face` belongs to a tetrahedron that stays. */
  private addWall(face: number): void {
    const at = 4 * this.walls++;
    this.wall = withRoom(this.wall, at + 4);
    for (let j = 0; j < 3; j++) this.wall[at + j] = this.corners[(face & ~3) + FACES[3 * (face & 3) + j]];
    this.wall[at + 3] = face;
  }

  /** Joins each face of the wall to the point. */
  private fill(point: number): void {
    const room = this.count + this.walls;
    const corners = (this.corners = withRoom(this.corners, 4 * room));
    const twins = (this.twins = withRoom(this.twins, 4 * room));
    this.marks = withRoom(this.marks, room);
    const slots = 2 ** (32 - Math.clz32(4 * this.walls));
    this.edges = withRoom(this.edges, 4 * slots);
    const { wall } = this;
    for (let at = 0; at < 4 * this.walls; at += 4) {
      const t = this.free.pop() ?? this.count++;
      for (let j = 0; j < 3; j++) {
        corners[4 * t + j] = wall[at + j];
        this.pair(4 * t + j, wall[at + ((j + 1) % 3)], wall[at + ((j + 2) % 3)], slots - 1);
      }
      corners[4 * t + 3] = point;
      twins[4 * t + 3] = wall[at + 3];
      twins[wall[at + 3]] = 4 * t + 3;
      if (!this.isGhost(t)) this.last = t;
    }
    this.steps += this.walls;
    this.walls = 0;
  }

  /** Two new faces stand on each edge of the wall, and run along it in opposite directions. */
  private pair(face: number, from: number, to: number, mask: number): void {
    const { edges, twins, insertion } = this;
    let slot = (Math.imul(Math.imul(from + 2, to + 2) + from + to, 0x9e3779b1) >>> 8) & mask;
    for (; edges[4 * slot] === insertion; slot = (slot + 1) & mask) {
      if (edges[4 * slot + 1] !== to || edges[4 * slot + 2] !== from) continue;
      twins[face] = edges[4 * slot + 3];
      twins[edges[4 * slot + 3]] = face;
      return;
    }
    edges[4 * slot] = insertion;
    edges[4 * slot + 1] = from;
    edges[4 * slot + 2] = to;
    edges[4 * slot + 3] = face;
  }

  private isGhost(t: number): boolean {
    const { corners } = this;
    return (corners[4 * t] | corners[4 * t + 1] | corners[4 * t + 2] | corners[4 * t + 3]) < 0;
  }

  /** That of tetrahedron t with the point in place of corner k. */
  private volumeWith(t: number, k: number, point: number): number {
    const { corners } = this;
    const at = 4 * t;
    return this.volume(
      point,
      corners[at + FACES[3 * k]],
      corners[at + FACES[3 * k + 1]],
      corners[at + FACES[3 * k + 2]],
    );
  }

  /** Its sign is exact. */
  private volume(a: number, b: number, c: number, d: number): number {
    const p = this.points;
    // prettier-ignore
    return -orient3d(
      p[3 * a], p[3 * a + 1], p[3 * a + 2], p[3 * b], p[3 * b + 1], p[3 * b + 2],
      p[3 * c], p[3 * c + 1], p[3 * c + 2], p[3 * d], p[3 * d + 1], p[3 * d + 2],
    );
  }
}
