// The fields of a result side by side, each with its colour bar, and a panel of the main figures.
import type { Result } from "../../runtime/result.js";
import { meshText, misfitText, verdict } from "../facts.js";
import { percent, significant, withMinusSigns } from "../numbers.js";
import { buildScene } from "../picture/build-scene.js";
import { AXIS_NAMES, axisMarks, cameraFor, firstOrientation, heightFor } from "../picture/camera.js";
import { barTicks, coordinateText, rangeText } from "../picture/captions.js";
import { paint } from "../picture/paint.js";
import { rasterize } from "../picture/raster.js";
import { isStretched, type Gradient, type Layer, type Legend, type Scene } from "../picture/scene.js";
import { oneLine } from "../text.js";
import { Canvas } from "./canvas.js";
import { drawText } from "./lettering.js";

const DENSITY = 1.5;
const INK = 0x1c2330;
const MUTED = 0x626c7c;
const ALARM = 0xc0392b;
const PADDING = 14;
const TITLE_HEIGHT = 30;
const BAR_HEIGHT = 50;
const FACT_HEIGHT = 24;
const MOST_PARAMS = 5;
/** How far titles and bars stand in from the sides of a panel. */
const INSET = { left: 48, right: 20 };

/** A panel's left side, top and width. */
interface Frame {
  x: number;
  y: number;
  width: number;
}

export function drawFigure(result: Result, name: string): Uint8Array {
  const scene = buildScene(result);
  const panels = scene.layers.length + 1;
  const columns = heightFor(scene, 360) < 200 || panels === 4 ? 2 : 3;
  const width = columns === 2 ? 480 : 360;
  const pictureHeight = 2 * Math.ceil(heightFor(scene, width) / 2);
  const height = TITLE_HEIGHT + pictureHeight + BAR_HEIGHT;
  const facts = factsOf(result, scene);
  const lastRow = Math.max(height, TITLE_HEIGHT + FACT_HEIGHT * (facts.length + 1));
  const rows = Math.ceil(panels / columns);
  const canvas = new Canvas(2 * PADDING + columns * width, 2 * PADDING + (rows - 1) * height + lastRow, DENSITY);
  const frameOf = (panel: number): Frame => ({
    x: PADDING + (panel % columns) * width,
    y: PADDING + Math.floor(panel / columns) * height,
    width,
  });

  const camera = cameraFor(scene, firstOrientation(scene), width, pictureHeight);
  const rasters = rasterize(scene, camera, scene.slice, 2 * DENSITY);
  const marks = axisMarks(scene, camera);
  scene.layers.forEach((layer, panel) => {
    const frame = frameOf(panel);
    const [x, y] = [frame.x, frame.y + TITLE_HEIGHT];
    drawTitle(canvas, frame, layer);
    canvas.placeDoubled(x, y, paint(layer, rasters), rasters[0].width);
    for (const { from, to } of marks.lines) canvas.line([x + from[0], y + from[1]], [x + to[0], y + to[1]], MUTED);
    for (const label of marks.labels) {
      drawText(canvas, label.text, x + label.x, y + label.y, { size: 10.5, color: MUTED, align: label.align });
    }
    const bar = { x: x + INSET.left, y: y + pictureHeight + 2, width: width - INSET.left - INSET.right };
    if (layer.scale.kind === "gradient") drawBar(canvas, bar, layer.scale);
    else drawLegend(canvas, bar, layer.scale);
  });
  drawFacts(canvas, frameOf(panels - 1), name, facts);
  return canvas.toPng();
}

function drawTitle(canvas: Canvas, { x, y, width }: Frame, { title, symbol, scale }: Layer): void {
  const [left, right, middle] = [x + INSET.left, x + width - INSET.right, y + TITLE_HEIGHT - 8];
  const range = scale.kind === "gradient" ? rangeText(scale) : "";
  const end = right - drawText(canvas, range, right, middle, { size: 11, color: MUTED, align: "end" });
  const start = left + 7 + drawText(canvas, title, left, middle, { size: 14, color: INK, bold: true });
  drawText(canvas, symbol, start, middle, { size: 14, color: MUTED, maxWidth: end - start - 6 });
}

function drawBar(canvas: Canvas, { x, y, width }: Frame, scale: Gradient): void {
  const step = width / scale.colors.length;
  scale.colors.forEach((color, i) => canvas.rectangle(x + i * step, y, step, 10, color));
  for (const { place, label } of barTicks(scale)) {
    canvas.rectangle(x + place * (width - 1), y + 10, 1, 4, MUTED);
    drawText(canvas, label, x + place * width, y + 23, { size: 10.5, color: MUTED, align: "middle" });
  }
}

function drawLegend(canvas: Canvas, { x, y }: Frame, { entries }: Legend): void {
  let left = x;
  for (const { label, color } of entries) {
    canvas.rectangle(left, y, 10, 10, color);
    left += 24 + drawText(canvas, label, left + 14, y + 5, { size: 10.5, color: MUTED });
  }
}

interface Fact {
  label: string;
  text: string;
  color?: number;
}

function factsOf(result: Result, scene: Scene): Fact[] {
  const { activeShare, misfits, errors } = result;
  const facts: Fact[] = [
    { label: "Status", text: verdict(result), color: result.status === "converged" ? INK : ALARM },
    ...misfits.slice(0, 1).map((misfit) => ({ label: "Misfit", text: withMinusSigns(misfitText(misfit)) })),
    { label: "Cost", text: withMinusSigns(significant(result.objective, 7)) },
    { label: "On a bound", text: `${percent(activeShare.lower + activeShare.upper)} of the control` },
    ...(activeShare.zero > 0 ? [{ label: "Held at zero", text: `${percent(activeShare.zero)} of the control` }] : []),
    ...Object.entries(errors).map(([field, error]) => ({
      label: `Error of ${field}`,
      text: withMinusSigns(significant(error)),
    })),
    { label: "Mesh", text: meshText(result) },
    ...Object.entries(result.params)
      .slice(0, MOST_PARAMS)
      .map(([label, value]) => ({ label, text: withMinusSigns(significant(value, 7)) })),
  ];
  if (scene.dimension === 3) {
    const { axis, position } = scene.slice;
    facts.push({ label: "Slice", text: `${AXIS_NAMES[axis]} = ${coordinateText(scene, axis, position)}` });
  }
  if (isStretched(scene)) facts.push({ label: "Axes", text: "not to the same scale" });
  return facts;
}

function drawFacts(canvas: Canvas, { x, y, width }: Frame, name: string, facts: Fact[]): void {
  const [left, room] = [x + INSET.left, width - INSET.left - INSET.right];
  drawText(canvas, oneLine(name), left, y + TITLE_HEIGHT - 8, { size: 14, color: INK, bold: true, maxWidth: room });
  facts.forEach(({ label, text, color = INK }, row) => {
    const top = y + TITLE_HEIGHT + 14 + row * FACT_HEIGHT;
    canvas.rectangle(left, top, room, 0.7, 0xe1e4ea);
    const middle = top + FACT_HEIGHT / 2;
    const used = drawText(canvas, label, left, middle, { size: 11.5, color: MUTED, maxWidth: room / 2 });
    drawText(canvas, text, left + room, middle, { size: 11.5, color, align: "end", maxWidth: room - used - 8 });
  });
}
