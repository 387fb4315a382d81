// An orthographic view of a scene, and the marks on its axes.
import { dot, type Vector } from "../geometry/edges.js";
import { fittingTicks, labelWidth, significant, ticks, withMinusSigns } from "../numbers.js";
import { sizeText } from "./captions.js";
import { isStretched, problemCoordinate, type Scene } from "./scene.js";

/** In radians. At 0 and 0, x1 points right, x2 up and x3 at the viewer, as the sides of a box are named. */
export interface Orientation {
  yaw: number;
  pitch: number;
}

/** Lengths on the picture are in points: CSS pixels on a page. */
export interface Camera {
  width: number;
  height: number;
  right: Vector;
  up: Vector;
  /** Towards the viewer. */
  near: Vector;
  /** Points for a unit of the scene, and where its origin falls. */
  zoom: number;
  x: number;
  y: number;
}

export interface Marks {
  lines: { from: [number, number]; to: [number, number] }[];
  /** `y` is the middle of the text. */
  labels: { x: number; y: number; text: string; align: "start" | "middle" | "end" }[];
}

export const AXIS_NAMES = ["x1", "x2", "x3"];
/** Room for the band that shows a field on the boundary. */
const RIM = 0.02;
const MOST_TICKS_UP = 6;
const LONGEST_SCALE_BAR = 90;

export function firstOrientation(scene: Scene, axis = scene.slice.axis): Orientation {
  if (scene.dimension === 2) return { yaw: 0, pitch: 0 };
  return [
    { yaw: 1.1, pitch: 0.35 },
    { yaw: 0.5, pitch: 0.75 },
    { yaw: 0.47, pitch: 0.35 },
  ][axis];
}

export function facing(axis: number): Orientation {
  return { yaw: axis === 0 ? Math.PI / 2 : 0, pitch: axis === 1 ? Math.PI / 2 : 0 };
}

/** The height that suits a picture of this width. */
export function heightFor(scene: Scene, width: number): number {
  const { left, right, top, bottom } = marginsOf(scene);
  const [across, down] = spread(scene, axesOf(firstOrientation(scene)));
  const flattest = scene.dimension === 2 ? 0.1 : 0.55;
  return Math.round((width - left - right) * Math.min(1.2, Math.max(flattest, down / across)) + top + bottom);
}

export function cameraFor(scene: Scene, orientation: Orientation, width: number, height: number): Camera {
  const axes = axesOf(orientation);
  const { left, right, top, bottom } = marginsOf(scene);
  const [across, down] = spread(scene, axes);
  const zoom = Math.min((width - left - right) / across, (height - top - bottom) / down);
  const x = (left + width - right - zoom * dot(axes.right, scene.size)) / 2;
  const y = (top + height - bottom + zoom * dot(axes.up, scene.size)) / 2;
  return { width, height, ...axes, zoom, x, y };
}

export function project({ x, y, zoom, right, up }: Camera, point: Vector): [number, number] {
  return [x + zoom * dot(right, point), y - zoom * dot(up, point)];
}

/** Ticks with their coordinates in the plane, and a tripod of the axes and a length scale in space. */
export function axisMarks(scene: Scene, camera: Camera): Marks {
  const marks: Marks = { lines: [], labels: [] };
  if (scene.dimension === 3) {
    const from: [number, number] = [30, camera.height - 28];
    AXIS_NAMES.forEach((text, axis) => {
      const [dx, dy] = [camera.right[axis], -camera.up[axis]];
      const length = Math.hypot(dx, dy);
      if (length < 0.15) return;
      const reach = 15 + 8 / length;
      marks.lines.push({ from, to: [from[0] + 15 * dx, from[1] + 15 * dy] });
      marks.labels.push({ x: from[0] + reach * dx, y: from[1] + reach * dy, text, align: "middle" });
    });
    addLengthScale(marks, scene, camera);
    return marks;
  }
  for (const axis of [0, 1]) {
    const length = camera.zoom * scene.size[axis];
    const range = rangeAlong(scene, axis);
    const mostUp = Math.min(MOST_TICKS_UP, Math.max(2, Math.floor(length / 30) + 1));
    for (const { value, label } of axis === 0 ? fittingTicks(...range, length) : ticks(...range, mostUp)) {
      const point: Vector = [-RIM, -RIM, 0];
      point[axis] = (value - scene.origin[axis]) / scene.unit[axis];
      const [x, y] = project(camera, point);
      const text = withMinusSigns(label);
      marks.lines.push({ from: [x, y], to: axis === 0 ? [x, y + 4] : [x - 4, y] });
      marks.labels.push(axis === 0 ? { x, y: y + 13, text, align: "middle" } : { x: x - 7, y, text, align: "end" });
    }
  }
  return marks;
}

/** A bar of a round length. No one bar is true of a solid that is drawn thicker than it is, so that gets its size. */
function addLengthScale({ lines, labels }: Marks, scene: Scene, { width, height, zoom }: Camera): void {
  const [right, y] = [width - 20, height - 12];
  if (isStretched(scene)) {
    labels.push({ x: right, y, text: `size ${sizeText(scene)}`, align: "end" });
    return;
  }
  const most = (LONGEST_SCALE_BAR / zoom) * scene.unit[0];
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  const left = right - (zoom * length) / scene.unit[0];
  lines.push({ from: [left, y], to: [right, y] });
  for (const x of [left, right]) lines.push({ from: [x, y - 3], to: [x, y + 3] });
  labels.push({ x: left - 6, y, text: `length ${withMinusSigns(significant(length))}`, align: "end" });
}

function marginsOf(scene: Scene): Record<"left" | "right" | "top" | "bottom", number> {
  if (scene.dimension === 3) return { left: 30, right: 14, top: 8, bottom: 18 };
  const labels = labelWidth(ticks(...rangeAlong(scene, 1), MOST_TICKS_UP));
  return { left: Math.min(100, Math.max(44, labels)), right: 16, top: 10, bottom: 30 };
}

function rangeAlong(scene: Scene, axis: number): [number, number] {
  return [scene.origin[axis], problemCoordinate(scene, axis, scene.size[axis])];
}

function axesOf({ yaw, pitch }: Orientation): Pick<Camera, "right" | "up" | "near"> {
  const [sinYaw, cosYaw, sinPitch, cosPitch] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  return {
    right: [cosYaw, 0, -sinYaw],
    up: [-sinYaw * sinPitch, cosPitch, -cosYaw * sinPitch],
    near: [sinYaw * cosPitch, sinPitch, cosYaw * cosPitch],
  };
}

/** The width and height of the scene's box as it is seen. */
function spread({ size }: Scene, { right, up }: Pick<Camera, "right" | "up">): number[] {
  return [right, up].map((direction) => dot(direction.map(Math.abs) as Vector, size) + 2 * RIM);
}
