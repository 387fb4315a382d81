// What the panels of a PNG share.
import type { Canvas } from "./canvas.js";
import { drawText } from "./lettering.js";

export const DENSITY = 1.5;
export const INK = 0x1c2330;
export const MUTED = 0x626c7c;
export const RULE = 0xe1e4ea;
export const TITLE_HEIGHT = 30;
/** How far titles and bars stand in from the sides of a panel. */
export const INSET = { left: 48, right: 20 };

/** A panel's left side, top and width. */
export interface Frame {
  x: number;
  y: number;
  width: number;
}

export interface Panel {
  height: number;
  draw(canvas: Canvas, frame: Frame): void;
}

export function drawTitle(
  canvas: Canvas,
  { x, y, width }: Frame,
  { title, symbol, range }: Record<"title" | "symbol" | "range", string>,
): void {
  const [left, right, middle] = [x + INSET.left, x + width - INSET.right, y + TITLE_HEIGHT - 8];
  const end = right - drawText(canvas, range, right, middle, { size: 11, color: MUTED, align: "end" });
  const start = left + 7 + drawText(canvas, title, left, middle, { size: 14, color: INK, bold: true });
  drawText(canvas, symbol, start, middle, { size: 14, color: MUTED, maxWidth: end - start - 6 });
}
