// An opaque image to draw on. Lengths are in points.
import { encode } from "fast-png";
import { tint } from "../picture/paint.js";
import type { Color } from "../picture/scene.js";

export type Point = [number, number];

/** Scan lines for each row of pixels, when a shape is filled. */
const SUBROWS = 8;

export class Canvas {
  private readonly width: number;
  private readonly height: number;
  private readonly rgba: Uint8ClampedArray;

  /** `density` is the number of pixels for a point. */
  constructor(
    width: number,
    height: number,
    private readonly density: number,
  ) {
    this.width = Math.round(width * density);
    this.height = Math.round(height * density);
    this.rgba = new Uint8ClampedArray(4 * this.width * this.height).fill(255);
  }

  /** Takes whole pixels, so that rectangles side by side leave no seam. */
  rectangle(x: number, y: number, width: number, height: number, color: Color): void {
    const snap = (length: number) => Math.round(length * this.density);
    for (let row = snap(y); row < snap(y + height); row++) {
      for (let column = snap(x); column < snap(x + width); column++) this.blend(column, row, color, 1);
    }
  }

  /** Each segment is a rectangle that reaches a little past its ends, which closes the joints. */
  stroke(lines: Point[][], color: Color, thickness: number): void {
    const boxes = lines.flatMap((line) =>
      line.slice(1).flatMap(([x1, y1], i): Point[][] => {
        const [x0, y0] = line[i];
        const scale = thickness / 2 / Math.hypot(x1 - x0, y1 - y0);
        if (!Number.isFinite(scale)) return [];
        const [dx, dy] = [scale * (x1 - x0), scale * (y1 - y0)];
        const [ax, ay, bx, by] = [x0 - dx / 3, y0 - dy / 3, x1 + dx / 3, y1 + dy / 3];
        // prettier-ignore
        return [[[ax - dy, ay + dx], [bx - dy, by + dx], [bx + dy, by - dx], [ax + dy, ay - dx]]];
      }),
    );
    this.fill(boxes, color);
  }

  /** Fills closed outlines by the non-zero winding rule, with smooth edges. */
  fill(outlines: Point[][], color: Color): void {
    const crossings = new Map<number, { x: number; turn: number }[]>();
    for (const outline of outlines) {
      outline.forEach(([x0, from], i) => {
        const [x1, to] = outline[(i + 1) % outline.length];
        const [y0, y1] = [from, to].map((y) => y * this.density * SUBROWS - 0.5);
        for (let scan = Math.ceil(Math.min(y0, y1)); scan < Math.max(y0, y1); scan++) {
          const x = this.density * (x0 + ((scan - y0) / (y1 - y0)) * (x1 - x0));
          if (!crossings.has(scan)) crossings.set(scan, []);
          crossings.get(scan)?.push({ x, turn: Math.sign(y1 - y0) });
        }
      });
    }
    const coverage = new Map<number, number>();
    for (const [scan, list] of crossings) {
      let winding = 0;
      list.sort((a, b) => a.x - b.x);
      for (let i = 0; i + 1 < list.length; i++) {
        winding += list[i].turn;
        if (winding === 0) continue;
        const [start, end] = [Math.max(0, list[i].x), Math.min(this.width, list[i + 1].x)];
        for (let column = Math.floor(start); column < end; column++) {
          const pixel = Math.floor(scan / SUBROWS) * this.width + column;
          const share = (Math.min(end, column + 1) - Math.max(start, column)) / SUBROWS;
          coverage.set(pixel, (coverage.get(pixel) ?? 0) + share);
        }
      }
    }
    for (const [pixel, share] of coverage) this.blend(pixel % this.width, Math.floor(pixel / this.width), color, share);
  }

  /** Lays down an RGBA image that has two by two pixels for each of the canvas. */
  placeDoubled(x: number, y: number, image: Uint8ClampedArray, imageWidth: number): void {
    const [left, top] = [Math.round(x * this.density), Math.round(y * this.density)];
    const samples = [0, 4, 4 * imageWidth, 4 * imageWidth + 4];
    for (let row = 0; 2 * row + 1 < image.length / 4 / imageWidth; row++) {
      for (let column = 0; 2 * column + 1 < imageWidth; column++) {
        const source = 8 * (row * imageWidth + column);
        const target = 4 * ((top + row) * this.width + left + column);
        for (let channel = 0; channel < 3; channel++) {
          const below = this.rgba[target + channel];
          let change = 0;
          for (const sample of samples)
            change += (image[source + sample + channel] - below) * image[source + sample + 3];
          this.rgba[target + channel] = below + change / (4 * 255);
        }
      }
    }
  }

  toPng(): Uint8Array {
    return encode(
      { width: this.width, height: this.height, data: this.rgba, channels: 4, depth: 8 },
      { zlib: { level: 6 } },
    );
  }

  private blend(column: number, row: number, color: Color, share: number): void {
    if (column < 0 || column >= this.width || row < 0 || row >= this.height) return;
    tint(this.rgba, row * this.width + column, color, share);
  }
}
