// The contact set, hatched over a picture.
import { valueAt, type Raster } from "./raster.js";
import type { Color } from "./scene.js";
import { vertexValue } from "./surface.js";

/** It is in none of the state's colours. */
export const CONTACT_COLOR: Color = 0xf0204c;
/** In points. */
const DOT_RADIUS = 2.2;
const HATCH_GAP = 6;
const LINE_WIDTH = 1.1;

/** The pixels to colour: the rim of the set in which `touches` is 1, and stripes across it. */
export function contactPixels(raster: Raster, touches: Float32Array): number[] {
  const { width, height, density } = raster;
  const mask = contactMask(raster, touches);
  const [gap, line] = [Math.round(HATCH_GAP * density), Math.max(1, Math.round(LINE_WIDTH * density))];
  const pixels: number[] = [];
  for (let row = line; row < height - line; row++) {
    for (let column = line, pixel = row * width + line; column < width - line; column++, pixel++) {
      if (!mask[pixel]) continue;
      const isInner = mask[pixel - line] & mask[pixel + line] & mask[pixel - line * width] & mask[pixel + line * width];
      if (!isInner || (row + column) % gap < line) pixels.push(pixel);
    }
  }
  return pixels;
}

function contactMask(raster: Raster, touches: Float32Array): Uint8Array {
  const { width, height, density, triangle, nearness, surface, vertices } = raster;
  const mask = new Uint8Array(width * height);
  for (let pixel = 0; pixel < mask.length; pixel++)
    if (triangle[pixel] >= 0) mask[pixel] = valueAt(raster, touches, pixel, true);

  // A contact set is often a point or a line, which on a fine mesh would fall between the pixels.
  const radius = DOT_RADIUS * density;
  const slack = (5 * density) / width;
  for (let vertex = 0; vertex < vertices.length / 3; vertex++) {
    if (vertexValue(surface, touches, vertex, true) !== 1) continue;
    const [x, y] = [Math.round(vertices[3 * vertex]), Math.round(vertices[3 * vertex + 1])];
    if (x < 0 || x >= width || !(vertices[3 * vertex + 2] + slack >= nearness[y * width + x])) continue;
    for (let row = Math.max(0, Math.ceil(y - radius)); row <= y + radius; row++) {
      const reach = Math.floor(Math.sqrt(radius ** 2 - (row - y) ** 2));
      mask.fill(1, row * width + Math.max(0, x - reach), row * width + Math.min(width, x + reach + 1));
    }
  }
  return mask;
}
