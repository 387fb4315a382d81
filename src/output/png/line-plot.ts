// A line plot on a canvas, with the colours that the report has on a light page.
import { layOut, type Curve, type Label } from "../plot/layout.js";
import type { Plot, Series } from "../plot/plot.js";
import type { Canvas, Point } from "./canvas.js";
import { drawText, textWidth } from "./lettering.js";
import { MUTED, RULE } from "./panel.js";

const SERIES_COLORS = [0x2f66c9, 0xe07b1a, 0x1fa376, 0xd6457a, 0x9468e0, 0x19a7c4, 0xa89a14, 0xb0714f];
const TEXT = { size: 10.5, color: MUTED };
const KEY_HEIGHT = 28;
const DOT_SIDES = 16;

/** The key is drawn under the plot, within the height. */
export function drawPlot(canvas: Canvas, plot: Plot, [x, y]: Point, width: number, height: number): void {
  const layout = layOut(plot, width, height - KEY_HEIGHT);
  if (layout === null) return;
  const moved = (place: Point): Point => [x + place[0], y + place[1]];
  for (const { kind, from, to } of layout.rules) {
    const ends = [moved(from), moved(to)];
    canvas.stroke(kind === "guide" ? dashes(ends, 2, 3) : [ends], kind === "grid" ? RULE : MUTED, 0.8);
  }
  for (const curve of layout.curves) drawCurve(canvas, curve, moved);
  for (const label of layout.labels) drawLabel(canvas, { ...label, at: moved(label.at) });

  const middle = y + height - KEY_HEIGHT + 8;
  let left = x + layout.area.left;
  for (const { series } of layout.curves.length > 1 ? layout.curves : []) {
    // prettier-ignore
    drawLines(canvas, series, [[[left, middle], [left + 14, middle]]]);
    left += 28 + drawText(canvas, series.label, left + 18, middle, { ...TEXT, maxWidth: width / 3 });
  }
}

function drawCurve(canvas: Canvas, { series, runs, dots }: Curve, moved: (place: Point) => Point): void {
  drawLines(
    canvas,
    series,
    runs.map((run) => run.map(({ at }) => moved(at))),
  );
  for (const { at, radius, hollow } of dots) {
    canvas.fill([circle(moved(at), radius + 0.6)], colorOf(series));
    if (hollow) canvas.fill([circle(moved(at), radius - 0.6)], 0xffffff);
  }
}

function drawLines(canvas: Canvas, series: Series, lines: Point[][]): void {
  if (series.dashed)
    canvas.stroke(
      lines.flatMap((line) => dashes(line, 5, 4)),
      colorOf(series),
      1.2,
    );
  else canvas.stroke(lines, colorOf(series), 1.8);
}

function drawLabel(canvas: Canvas, { at: [x, y], text, power = "", align, upright }: Label): void {
  const raised = { ...TEXT, size: 8 };
  const start =
    align === "start" ? x : x - (textWidth(text, TEXT) + textWidth(power, raised)) / (align === "end" ? 1 : 2);
  if (upright) return void drawText(canvas, text, x, y, { ...TEXT, align, upright });
  drawText(canvas, power, start + drawText(canvas, text, start, y, TEXT), y - 4, raised);
}

/** A line cut into pieces of length `on`, with gaps of `off` between them. */
function dashes(line: Point[], on: number, off: number): Point[][] {
  const pieces: Point[][] = [];
  let travelled = 0;
  for (let i = 1; i < line.length; i++) {
    const [[x0, y0], [x1, y1]] = [line[i - 1], line[i]];
    const length = Math.hypot(x1 - x0, y1 - y0);
    const at = (distance: number): Point => [
      x0 + (distance / length) * (x1 - x0),
      y0 + (distance / length) * (y1 - y0),
    ];
    for (let start = -(travelled % (on + off)); start < length && length > 0; start += on + off) {
      if (start + on > 0) pieces.push([at(Math.max(0, start)), at(Math.min(length, start + on))]);
    }
    travelled += length;
  }
  return pieces;
}

function circle([x, y]: Point, radius: number): Point[] {
  const angles = Array.from({ length: DOT_SIDES }, (_, k) => (2 * Math.PI * k) / DOT_SIDES);
  return angles.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

function colorOf({ color }: Series): number {
  return color < 0 ? MUTED : SERIES_COLORS[color % SERIES_COLORS.length];
}
