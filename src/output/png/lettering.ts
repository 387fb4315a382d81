// Text on a canvas, from the outlines of a font that comes with the package.
import opentype from "opentype.js";
import { readPackageFile } from "../package-file.js";
import type { Color } from "../picture/scene.js";
import type { Canvas, Point } from "./canvas.js";

export interface TextStyle {
  size: number;
  color: Color;
  bold?: boolean;
  align?: "start" | "middle" | "end";
  /** Longer text is cut, and ends in an ellipsis. */
  maxWidth?: number;
  /** Turns the text about (x, y), so that it reads upwards. */
  upright?: boolean;
}

const SUBSETS = ["latin", "greek", "latin-ext", "cyrillic", "vietnamese", "greek-ext", "cyrillic-ext"];
const CURVE_STEPS = 6;
const fonts = new Map<string, opentype.Font>();

/** Draws one line of text whose middle is at `y`, and returns its width. */
export function drawText(canvas: Canvas, text: string, x: number, y: number, style: TextStyle): number {
  const { size, color, bold = false, align = "start", maxWidth = Infinity } = style;
  let letters = [...text.normalize().slice(0, 400)].map((character) => letter(character, bold, size));
  const widthOf = (list: typeof letters) => list.reduce((sum, { advance }) => sum + advance, 0);
  if (widthOf(letters) > maxWidth) {
    const ellipsis = letter("…", bold, size);
    while (letters.length > 0 && widthOf(letters) + ellipsis.advance > maxWidth) letters.pop();
    letters = [...letters, ellipsis];
  }
  const width = widthOf(letters);
  const turned = ([across, down]: Point): Point => [x + down - y, y - across + x];
  let left = x - width * { start: 0, middle: 0.5, end: 1 }[align];
  for (const { glyph, advance } of letters) {
    const outlines = flatten(glyph.getPath(left, y + 0.36 * size, size).commands);
    canvas.fill(style.upright ? outlines.map((outline) => outline.map(turned)) : outlines, color);
    left += advance;
  }
  return width;
}

export function textWidth(text: string, { size, bold = false }: TextStyle): number {
  return [...text].reduce((sum, character) => sum + letter(character, bold, size).advance, 0);
}

function letter(character: string, bold: boolean, size: number): { glyph: opentype.Glyph; advance: number } {
  const weight = bold ? 600 : 400;
  const subset = SUBSETS.find((name) => font(name, weight).charToGlyphIndex(character) > 0);
  const chosen = font(subset ?? SUBSETS[0], weight);
  const glyph = chosen.charToGlyph(subset === undefined ? "?" : character);
  return { glyph, advance: ((glyph.advanceWidth ?? 0) * size) / chosen.unitsPerEm };
}

function font(subset: string, weight: number): opentype.Font {
  const file = `@fontsource/inter/files/inter-${subset}-${weight}-normal.woff`;
  let loaded = fonts.get(file);
  if (loaded === undefined) {
    loaded = opentype.parse(new Uint8Array(readPackageFile(file)).buffer);
    fonts.set(file, loaded);
  }
  return loaded;
}

/** TrueType outlines have straight lines and quadratic curves only. */
function flatten(commands: opentype.PathCommand[]): Point[][] {
  const outlines: Point[][] = [];
  for (const command of commands) {
    if (command.type === "Z") continue;
    if (command.type === "M") outlines.push([]);
    const outline = outlines[outlines.length - 1];
    if (command.type === "Q") {
      const [x, y] = outline[outline.length - 1];
      for (let step = 1; step < CURVE_STEPS; step++) {
        const t = step / CURVE_STEPS;
        const [a, b, c] = [(1 - t) ** 2, 2 * t * (1 - t), t ** 2];
        outline.push([a * x + b * command.x1 + c * command.x, a * y + b * command.y1 + c * command.y]);
      }
    }
    outline.push([command.x, command.y]);
  }
  return outlines;
}
