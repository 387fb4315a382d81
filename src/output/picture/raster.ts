// Which triangle each pixel sees, and where in it. All fields on one piece are then painted from the same raster.
import { dot, facetNormal, type Vector } from "../geometry/edges.js";
import type { Camera } from "./camera.js";
import type { Scene, Slice } from "./scene.js";
import { surfaceOf, vertexValue, type Surface } from "./surface.js";

export interface Raster {
  width: number;
  height: number;
  /** Pixels for a point. */
  density: number;
  surface: Surface;
  /** The column, row and nearness of each of its vertices. */
  vertices: Float32Array;
  /** For each pixel: the triangle, or −1; the weights of its second and third vertex; how near it is; 1 on a line. */
  triangle: Int32Array;
  second: Float32Array;
  third: Float32Array;
  nearness: Float32Array;
  line: Uint8Array;
  /** The brightness of each lit triangle. */
  light: Float32Array;
  /** Whether it shows a band along the boundary, which is too narrow for lines to be drawn over it. */
  band: boolean;
}

/** A raster for each piece of the scene. */
export function rasterize(scene: Scene, camera: Camera, slice: Slice, density: number): Raster[] {
  const [width, height] = [Math.round(camera.width * density), Math.round(camera.height * density)];
  const nodes = toPixels(scene.points, camera, density);
  const side = camera.near[slice.axis] >= 0 ? 1 : -1;
  return scene.pieces.map((piece) => {
    const surface = surfaceOf(scene, piece, slice, side);
    const pixels = width * height;
    const vertices = surface.blend === null ? nodes : toPixels(surface.points, camera, density);
    const raster: Raster = {
      width,
      height,
      density,
      surface,
      vertices,
      triangle: new Int32Array(pixels).fill(-1),
      second: new Float32Array(pixels),
      third: new Float32Array(pixels),
      nearness: new Float32Array(pixels).fill(-Infinity),
      line: new Uint8Array(pixels),
      light: lighting(surface, camera),
      band: scene.dimension === 2 && piece.cells.length === 0,
    };
    fillTriangles(raster);
    drawLines(raster, nodes, scene.outline);
    drawLines(raster, vertices, surface.rim);
    return raster;
  });
}

/** A field of `values`, one a node, at a pixel that sees a triangle. Categories are not mixed. */
export function valueAt(raster: Raster, values: Float32Array, pixel: number, categories: boolean): number {
  const { surface } = raster;
  const first = 3 * raster.triangle[pixel];
  const second = raster.second[pixel];
  const third = raster.third[pixel];
  const a = vertexValue(surface, values, surface.triangles[first], categories);
  const b = vertexValue(surface, values, surface.triangles[first + 1], categories);
  const c = vertexValue(surface, values, surface.triangles[first + 2], categories);
  const rest = 1 - second - third;
  if (!categories) return rest * a + second * b + third * c;
  // Two corners of one category count together, which keeps its border straight.
  if (b === c) return rest > 0.5 ? a : b;
  if (a === c) return second > 0.5 ? b : a;
  if (a === b) return third > 0.5 ? c : a;
  return rest >= second && rest >= third ? a : second >= third ? b : c;
}

/** The column, row and nearness of each point. Pixel centres lie at whole numbers. */
function toPixels(points: Float32Array, camera: Camera, density: number): Float32Array {
  const { x, y, zoom, right, up, near } = camera;
  const pixels = new Float32Array(points.length);
  const along = (direction: Vector, i: number) =>
    direction[0] * points[i] + direction[1] * points[i + 1] + direction[2] * points[i + 2];
  for (let i = 0; i < points.length; i += 3) {
    pixels[i] = density * (x + zoom * along(right, i)) - 0.5;
    pixels[i + 1] = density * (y - zoom * along(up, i)) - 0.5;
    pixels[i + 2] = along(near, i);
  }
  return pixels;
}

function fillTriangles(raster: Raster): void {
  const { width, height, nearness, vertices } = raster;
  const { triangles } = raster.surface;
  for (let first = 0; first < triangles.length; first += 3) {
    const a = 3 * triangles[first];
    const b = 3 * triangles[first + 1];
    const c = 3 * triangles[first + 2];
    const left = Math.max(0, Math.ceil(Math.min(vertices[a], vertices[b], vertices[c])));
    const right = Math.min(width - 1, Math.max(vertices[a], vertices[b], vertices[c]));
    const top = Math.max(0, Math.ceil(Math.min(vertices[a + 1], vertices[b + 1], vertices[c + 1])));
    const bottom = Math.min(height - 1, Math.max(vertices[a + 1], vertices[b + 1], vertices[c + 1]));
    const bx = vertices[b] - vertices[a];
    const by = vertices[b + 1] - vertices[a + 1];
    const cx = vertices[c] - vertices[a];
    const cy = vertices[c + 1] - vertices[a + 1];
    const inverseArea = 1 / (bx * cy - by * cx);

    for (let row = top; row <= bottom; row++) {
      const y = row - vertices[a + 1];
      for (let column = left; column <= right; column++) {
        const x = column - vertices[a];
        const second = (x * cy - y * cx) * inverseArea;
        const third = (y * bx - x * by) * inverseArea;
        // The slack closes cracks that round-off would leave between neighbours.
        if (!(second >= -1e-4 && third >= -1e-4 && second + third <= 1 + 1e-4)) continue;
        const near = (1 - second - third) * vertices[a + 2] + second * vertices[b + 2] + third * vertices[c + 2];
        const pixel = row * width + column;
        if (near <= nearness[pixel]) continue;
        nearness[pixel] = near;
        raster.triangle[pixel] = first / 3;
        raster.second[pixel] = second;
        raster.third[pixel] = third;
      }
    }
  }
}

function drawLines({ width, height, density, nearness, line }: Raster, ends: Float32Array, edges: ArrayLike<number>) {
  const thickness = Math.max(1, Math.round(0.9 * density));
  const slack = (5 * density) / width;
  for (let first = 0; first < edges.length; first += 2) {
    const [a, b] = [3 * edges[first], 3 * edges[first + 1]];
    const steps = Math.max(1, Math.ceil(Math.hypot(ends[b] - ends[a], ends[b + 1] - ends[a + 1])));
    for (let step = 0; step <= steps; step++) {
      const along = (k: number) => ends[a + k] + (step / steps) * (ends[b + k] - ends[a + k]);
      const left = Math.round(along(0) - (thickness - 1) / 2);
      const top = Math.round(along(1) - (thickness - 1) / 2);
      const near = along(2) + slack;
      for (let row = Math.max(0, top); row < Math.min(height, top + thickness); row++) {
        for (let column = Math.max(0, left); column < Math.min(width, left + thickness); column++) {
          const pixel = row * width + column;
          if (near >= nearness[pixel]) line[pixel] = 1;
        }
      }
    }
  }
}

/** A lamp above and to the left of the viewer. It is soft, so that colours can still be read off the bar. */
function lighting({ points, triangles, litCount }: Surface, { right, up, near }: Camera): Float32Array {
  const lamp = near.map((_, axis) => 0.8 * near[axis] + 0.52 * up[axis] - 0.3 * right[axis]) as Vector;
  const light = new Float32Array(litCount);
  for (let i = 0; i < litCount; i++)
    light[i] = 0.76 + 0.24 * Math.abs(dot(lamp, facetNormal(3, points, triangles, 3 * i)));
  return light;
}
