// The layers of a scene as panels, each with its colour bar or its legend.
import { axisMarks, cameraFor, firstOrientation, heightFor } from "../picture/camera.js";
import { barTicks, instantText, rangeText } from "../picture/captions.js";
import { CONTACT_COLOR } from "../picture/contact.js";
import { paint } from "../picture/paint.js";
import { rasterize } from "../picture/raster.js";
import { sceneAt, type Gradient, type Layer, type Legend, type Scene } from "../picture/scene.js";
import { oneLine } from "../text.js";
import type { Canvas, Point } from "./canvas.js";
import { drawText } from "./lettering.js";
import { DENSITY, drawTitle, INSET, MUTED, TITLE_HEIGHT, type Frame, type Panel } from "./panel.js";

const BAR_HEIGHT = 50;
const CONTACT_HEIGHT = 18;

/** For each layer, a panel for each of its frames. */
export function picturePanels(scene: Scene, width: number): Panel[][] {
  const height = 2 * Math.ceil(heightFor(scene, width) / 2);
  const camera = cameraFor(scene, firstOrientation(scene), width, height);
  const rasters = rasterize(scene, camera, scene.slice, 2 * DENSITY);
  const marks = axisMarks(scene, camera);
  const panel = (layer: Layer, when?: string): Panel => ({
    height: TITLE_HEIGHT + height + BAR_HEIGHT + (layer.contact ? CONTACT_HEIGHT : 0),
    draw(canvas, frame) {
      const { scale } = layer;
      const [x, y] = [frame.x, frame.y + TITLE_HEIGHT];
      drawTitle(canvas, frame, { ...layer, range: when ?? (scale.kind === "gradient" ? rangeText(scale) : "") });
      canvas.placeDoubled(x, y, paint(layer, rasters), rasters[0].width);
      const lines = marks.lines.map(({ from, to }) => [from, to].map((end): Point => [x + end[0], y + end[1]]));
      canvas.stroke(lines, MUTED, 1);
      for (const label of marks.labels) {
        drawText(canvas, label.text, x + label.x, y + label.y, { size: 10.5, color: MUTED, align: label.align });
      }
      const bar = { x: x + INSET.left, y: y + height + 2, width: width - INSET.left - INSET.right };
      if (scale.kind === "gradient") drawBar(canvas, bar, scale);
      else drawLegend(canvas, bar, scale);
      if (layer.contact?.values.includes(1))
        drawContactKey(canvas, { ...bar, y: bar.y + BAR_HEIGHT - 12 }, layer.contact.label);
    },
  });
  return scene.layers.map((layer, index) =>
    layer.values.length === scene.points.length / 3
      ? [panel(layer)]
      : scene.times.map((_, frame) => panel(sceneAt(scene, frame).layers[index], instantText(scene.times, frame, 4))),
  );
}

function drawBar(canvas: Canvas, { x, y, width }: Frame, scale: Gradient): void {
  const step = width / scale.colors.length;
  scale.colors.forEach((color, i) => canvas.rectangle(x + i * step, y, step, 10, color));
  for (const { place, label } of barTicks(scale)) {
    canvas.rectangle(x + place * (width - 1), y + 10, 1, 4, MUTED);
    drawText(canvas, label, x + place * width, y + 23, { size: 10.5, color: MUTED, align: "middle" });
  }
}

function drawContactKey(canvas: Canvas, { x, y, width }: Frame, label: string): void {
  // prettier-ignore
  canvas.stroke([[[x, y + 10], [x, y], [x + 10, y], [x + 10, y + 10], [x, y + 10], [x + 10, y]]], CONTACT_COLOR, 1.1);
  drawText(canvas, oneLine(label), x + 16, y + 5, { size: 10.5, color: MUTED, maxWidth: width - 16 });
}

function drawLegend(canvas: Canvas, { x, y }: Frame, { entries }: Legend): void {
  let left = x;
  for (const { label, color } of entries) {
    canvas.rectangle(left, y, 10, 10, color);
    left += 24 + drawText(canvas, label, left + 14, y + 5, { size: 10.5, color: MUTED });
  }
}
