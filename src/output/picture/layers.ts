// The fields of a result, each with its colours.
import { interpolateInferno, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import type { Result } from "../../runtime/result.js";
import { significant, withMinusSigns } from "../numbers.js";
import { isConstant, rangeOf, spanOf, type Range } from "./range.js";
import type { Color, Gradient, Layer } from "./scene.js";

const PALETTES = {
  // Inferno's black end would vanish on a dark page.
  control: (t: number) => interpolateInferno(0.14 + 0.82 * t),
  state: interpolateViridis,
  signed: (t: number) => interpolateRdBu(0.97 - 0.94 * t),
};

/**
 * `pieces` gives the index of the piece on which the control and the target live.
 * A constant target and an empty active set have nothing to show, and get no layer.
 */
export function layersOf(result: Result, pieces: { control: number; target: number }): Layer[] {
  const { names, state, details } = result;
  const control = result.control.map((value, node) => (details?.controlNodes[node] === 0 ? NaN : value));
  const controlRange = rangeOf(control);
  const changesSign = Math.min(-controlRange.least, controlRange.greatest) > 0.05 * spanOf(controlRange);
  const controlScale = changesSign ? signedGradient(controlRange) : gradient(controlRange, controlRange, "control");
  const layers = [layer("control", "Control", names.control, pieces.control, control, controlScale)];

  const stateRange = rangeOf(state);
  const target = details?.target;
  if (target) {
    const targetRange = rangeOf(target);
    const both = rangeOf([stateRange.least, stateRange.greatest, targetRange.least, targetRange.greatest]);
    const varies = !isConstant(targetRange);
    // One bar for both lets the eye compare them, unless it would wash the state out.
    const shared = varies && spanOf(stateRange) >= 0.4 * spanOf(both);
    const scale = (range: Range) => gradient(range, shared ? both : range, "state");
    const misfit = state.map((value, node) => value - target[node]);
    layers.push(
      layer("state", "State", names.state, 0, state, scale(stateRange)),
      ...(varies ? [layer("target", "Target", "", pieces.target, target, scale(targetRange))] : []),
      layer(
        "misfit",
        "Misfit",
        `${names.state} ${varies ? "− target" : minus(targetRange.least)}`,
        pieces.target,
        misfit,
        signedGradient(rangeOf(misfit)),
      ),
    );
  } else {
    layers.push(layer("state", "State", names.state, 0, state, gradient(stateRange, stateRange, "state")));
  }
  const isActive =
    result.active.zero > 0 || result.activeSet.some((side, node) => side !== 0 && !Number.isNaN(control[node]));
  return isActive ? [...layers, activeLayer(result, control, pieces.control)] : layers;
}

function minus(value: number): string {
  return `${value < 0 ? "+" : "−"} ${withMinusSigns(significant(Math.abs(value), 7))}`;
}

function activeLayer({ activeSet, active }: Result, control: Float64Array, piece: number): Layer {
  const entries = [
    { label: "lower bound", color: 0x3b75c4 },
    { label: "free", color: 0xe6d9b3 },
    { label: "upper bound", color: 0xd9533c },
  ];
  const sparse = active.zero > 0;
  if (sparse) entries.push({ label: "zero", color: 0x7d8794 });
  const values = new Float32Array(activeSet).map((side, node) =>
    sparse && side === 0 && control[node] === 0 ? 3 : side + 1,
  );
  return { key: "active", title: "Active set", symbol: "", piece, values, scale: { kind: "legend", entries } };
}

function layer(
  key: Layer["key"],
  title: string,
  symbol: string,
  piece: number,
  field: Float64Array,
  scale: Gradient,
): Layer {
  const { low, high } = scale;
  const values = new Float32Array(field.length);
  for (let node = 0; node < field.length; node++) {
    const value = field[node];
    values[node] = !Number.isFinite(value) ? NaN : high > low ? (value - low) / (high - low) : 0.5;
  }
  return { key, title, symbol, piece, values, scale };
}

function signedGradient(range: Range): Gradient {
  const reach = Math.max(-range.least, range.greatest);
  return gradient(range, { least: -reach, greatest: reach }, "signed");
}

function gradient(range: Range, bar: Range, palette: keyof typeof PALETTES): Gradient {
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
