// Colouring a raster with a field, and reading a field back from under the pointer.
import type { Vector } from "../geometry/edges.js";
import { ticks } from "../numbers.js";
import { CONTACT_COLOR, contactPixels } from "./contact.js";
import { valueAt, type Raster } from "./raster.js";
import type { Color, Gradient, Layer, Scene } from "./scene.js";

/** A grey that shows on a light page and on a dark one. */
const NEUTRAL = 0x808894;
const CONTOUR_COUNT = 11;

/** RGBA bytes, transparent around the domain. */
export function paint(layer: Layer, rasters: Raster[]): Uint8ClampedArray<ArrayBuffer> {
  const raster = rasters[layer.piece];
  const { width, height, triangle, light, line, band } = raster;
  const { scale, values, contact } = layer;
  const categories = scale.kind === "legend";
  const colors = categories ? scale.entries.map(({ color }) => color) : scale.colors;
  const behind = rasters[0].triangle;
  const rgba = new Uint8ClampedArray(4 * width * height);
  const seen = new Float32Array(width * height).fill(NaN);

  for (let pixel = 0; pixel < seen.length; pixel++) {
    if (triangle[pixel] >= 0) seen[pixel] = valueAt(raster, values, pixel, categories);
    const value = seen[pixel];
    if (Number.isNaN(value)) {
      if (line[pixel]) put(rgba, pixel, NEUTRAL, 1, 170);
      else if (behind[pixel] >= 0) put(rgba, pixel, NEUTRAL, 1, 36);
      continue;
    }
    const color = colors[categories ? value : Math.max(0, Math.min(255, Math.round(255 * value)))];
    put(rgba, pixel, color, triangle[pixel] < light.length ? light[triangle[pixel]] : 1, 255);
    if (line[pixel] && !band) tint(rgba, pixel, NEUTRAL, 0.45);
  }
  if (!categories && !band) drawContours(rgba, seen, raster, scale);
  for (const pixel of contact ? contactPixels(raster, contact.values) : []) put(rgba, pixel, CONTACT_COLOR, 1, 255);
  return rgba;
}

export interface Reading {
  /** In the scene's coordinates. */
  point: Vector;
  /** For each layer, its entry in `Layer.values` at the point; NaN if its picture does not show that point. */
  values: number[];
}

/** What the picture of a piece shows at a pixel. */
export function readPixel(scene: Scene, rasters: Raster[], piece: number, pixel: number): Reading | null {
  const raster = rasters[piece];
  if (!(raster.triangle[pixel] >= 0)) return null;
  const point = pointAt(scene, raster, pixel);
  const values = scene.layers.map((layer) => {
    const other = rasters[layer.piece];
    if (other.triangle[pixel] < 0) return NaN;
    if (pointAt(scene, other, pixel).some((x, axis) => Math.abs(x - point[axis]) > 1e-5)) return NaN;
    return valueAt(other, layer.values, pixel, layer.scale.kind === "legend");
  });
  return { point, values };
}

/** From the nodes, not the vertices: a band lies beside the boundary that it stands for. */
function pointAt({ points }: Scene, { surface, triangle, second, third }: Raster, pixel: number): Vector {
  const point: Vector = [0, 0, 0];
  [1 - second[pixel] - third[pixel], second[pixel], third[pixel]].forEach((weight, corner) => {
    const vertex = surface.triangles[3 * triangle[pixel] + corner];
    const { blend } = surface;
    const [from, to, share] = blend ? [blend.from[vertex], blend.to[vertex], blend.share[vertex]] : [vertex, vertex, 0];
    for (let axis = 0; axis < 3; axis++) {
      point[axis] += weight * ((1 - share) * points[3 * from + axis] + share * points[3 * to + axis]);
    }
  });
  return point;
}

/** Faint lines at round values, which show the shape of a smooth field better than colour alone. */
function drawContours(rgba: Uint8ClampedArray, seen: Float32Array, { width }: Raster, { low, high }: Gradient): void {
  const levels = ticks(low, high, CONTOUR_COUNT);
  if (levels.length < 2) return;
  // A field is often flat at a round value, where round-off would scatter a line. So there is none at zero or at the
  // ends of the bar, and the others are moved a little.
  const step = (levels[1].value - levels[0].value) * 1.0001;
  const bands = new Float64Array(seen.length);
  for (let pixel = 0; pixel < seen.length; pixel++) {
    bands[pixel] = Math.trunc((low + (high - low) * Math.min(Math.max(seen[pixel], 0.002), 0.998)) / step);
  }
  for (let pixel = 0; pixel < bands.length - width; pixel++) {
    if (!(Math.abs(bands[pixel] - bands[pixel + 1]) > 0 || Math.abs(bands[pixel] - bands[pixel + width]) > 0)) continue;
    const dark = 0.3 * rgba[4 * pixel] + 0.6 * rgba[4 * pixel + 1] + 0.1 * rgba[4 * pixel + 2] < 150;
    tint(rgba, pixel, dark ? 0xffffff : 0, dark ? 0.3 : 0.2);
  }
}

function put(rgba: Uint8ClampedArray, pixel: number, color: Color, brightness: number, alpha: number): void {
  rgba[4 * pixel] = brightness * (color >> 16);
  rgba[4 * pixel + 1] = brightness * ((color >> 8) & 255);
  rgba[4 * pixel + 2] = brightness * (color & 255);
  rgba[4 * pixel + 3] = alpha;
}

/** Moves a pixel's colour by `share` of the way to another. */
export function tint(rgba: Uint8ClampedArray, pixel: number, color: Color, share: number): void {
  for (let channel = 0; channel < 3; channel++) {
    rgba[4 * pixel + channel] += share * (((color >> (16 - 8 * channel)) & 255) - rgba[4 * pixel + channel]);
  }
}
