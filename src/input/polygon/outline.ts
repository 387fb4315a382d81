// The boundary of a polygon: its rings, cleaned and turned so that the inside lies to the left of every edge.
import { failure } from "../../diagnostics/catalogue.js";
import { describePoint } from "../describe.js";
import { lieOnOneLine, unitFor } from "../points.js";

export type Ring = readonly (readonly [number, number])[];

/** Corners this near, relative to the size of their ring, are one corner: sin(2*pi) is not quite 0. */
const SAME_CORNER = 1e-12;

/** Edge i runs from corner i to corner next[i]. Ring 0 is the outer one. */
export class Outline {
  /** Divided by `unit`. */
  readonly points: Float64Array;
  readonly unit: number;
  readonly next: number[] = [];
  readonly previous: number[] = [];
  readonly ringOf: number[] = [];
  readonly firstCorner: number[] = [];
  /** Of the scaled polygon. */
  readonly area: number = 0;

  constructor(rings: readonly Ring[]) {
    const broken = rings.findIndex((ring) => !ring.flat().every(Number.isFinite));
    if (broken >= 0) throw degenerate(broken, "has a coordinate that is not a finite number");
    this.unit = unitFor(rings.flat(2));

    const coordinates: number[] = [];
    for (const [index, given] of rings.entries()) {
      const ring = withoutRepeats(given.map(([x, y]) => [x / this.unit, y / this.unit]));
      if (ring.length < 3) throw degenerate(index, "has fewer than three different corners");
      if (lieOnOneLine(ring.flat(), SAME_CORNER)) throw degenerate(index, "has no area: its corners lie on one line");
      const turned = signedArea(ring) > 0 === (index === 0) ? ring : [ring[0], ...ring.slice(1).reverse()];
      this.area += signedArea(turned);
      const first = this.next.length;
      this.firstCorner.push(first);
      turned.forEach(([x, y], i) => {
        coordinates.push(x, y);
        this.next.push(first + ((i + 1) % ring.length));
        this.previous.push(first + ((i + ring.length - 1) % ring.length));
        this.ringOf.push(index);
      });
    }
    this.points = Float64Array.from(coordinates);
  }

  get corners(): number {
    return this.next.length;
  }

  corner(index: number): [number, number] {
    return [this.points[2 * index], this.points[2 * index + 1]];
  }

  edgeLength(edge: number): number {
    const [x, y] = this.corner(edge);
    const [toX, toY] = this.corner(this.next[edge]);
    return Math.hypot(toX - x, toY - y);
  }

  /** The angle inside the polygon, in degrees from 0 to 360. */
  angleAt(corner: number): number {
    const [x, y] = this.corner(corner);
    const [ax, ay] = this.corner(this.next[corner]);
    const [bx, by] = this.corner(this.previous[corner]);
    const angle = Math.atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
    return ((angle < 0 ? angle + 2 * Math.PI : angle) * 180) / Math.PI;
  }

  /** A scaled point, in the user's units. */
  describe(x: number, y: number): string {
    return describePoint([x * this.unit, y * this.unit]);
  }
}

export function ringName(ring: number): string {
  return ring === 0 ? "the outline" : `hole ${ring}`;
}

function degenerate(ring: number, detail: string): Error {
  return failure("polygon-degenerate", { ring: ringName(ring), detail });
}

function withoutRepeats(ring: Ring): Ring {
  const distance = (a: Ring[number], b: Ring[number]) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const near = SAME_CORNER * ring.reduce((most, corner) => Math.max(most, distance(corner, ring[0])), 0);
  const kept: Ring[number][] = [];
  for (const corner of ring) if (kept.length === 0 || distance(corner, kept[kept.length - 1]) > near) kept.push(corner);
  while (kept.length > 1 && distance(kept[0], kept[kept.length - 1]) <= near) kept.pop();
  return kept;
}

function signedArea(ring: Ring): number {
  const [x, y] = ring[0];
  let twice = 0;
  for (let i = 2; i < ring.length; i++) {
    twice += (ring[i - 1][0] - x) * (ring[i][1] - y) - (ring[i - 1][1] - y) * (ring[i][0] - x);
  }
  return twice / 2;
}
