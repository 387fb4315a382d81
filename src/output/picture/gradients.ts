// The colour bars.
import { interpolateInferno, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { isConstant, type Range } from "./range.js";
import type { Color, Gradient } from "./scene.js";

const PALETTES = {
  // Inferno's black end would vanish on a dark page.
  control: (t: number) => interpolateInferno(0.14 + 0.82 * t),
  state: interpolateViridis,
  signed: (t: number) => interpolateRdBu(0.97 - 0.94 * t),
};

export function signedGradient(range: Range): Gradient {
  const reach = Math.max(-range.least, range.greatest);
  return gradient(range, { least: -reach, greatest: reach }, "signed");
}

export function gradient(range: Range, bar: Range, palette: keyof typeof PALETTES): Gradient {
  // Round-off in a constant field is not worth a rainbow.
  const constant = isConstant(bar);
  const colors = Array.from({ length: 256 }, (_, i) => parseColor(PALETTES[palette](constant ? 0.5 : i / 255)));
  return { kind: "gradient", low: bar.least, high: constant ? bar.least : bar.greatest, ...range, colors };
}

/** d3 gives "#rrggbb" or "rgb(r, g, b)". */
function parseColor(css: string): Color {
  if (css.startsWith("#")) return parseInt(css.slice(1), 16);
  return (css.match(/\d+/g) ?? []).reduce((color, channel) => color * 256 + Number(channel), 0);
}
