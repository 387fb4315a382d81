// The fields that are best seen as lines: all those of a rod, and a control on the boundary of a plane domain.
import type { Result, ResultDetails } from "../../runtime/result.js";
import { rangeText } from "../picture/captions.js";
import { isConstant, rangeOf } from "../picture/range.js";
import type { Plot, Series } from "./plot.js";
import { along, boundaryTrack, rodTrack, type Track } from "./tracks.js";

export interface PlotPanel {
  key: string;
  title: string;
  symbol: string;
  /** The range of its first series, in words. */
  range: string;
  plot: Plot;
}

const COLORS = { field: 0, target: 1, lower: 2, upper: 3 };

/** The result must have been solved with `fields: "all"`. */
export function fieldPlots(result: Result): PlotPanel[] {
  const { mesh, details } = result;
  if (details === null) return [];
  if (mesh.dimension === 1) return rodPlots(result, details);
  if (mesh.dimension === 3 || details.controlCells !== null) return [];
  return [controlPlot(result, boundaryTrack(mesh, details.controlNodes))];
}

function rodPlots(result: Result, { target, targetCells, controlCells, controlNodes }: ResultDetails): PlotPanel[] {
  const { mesh, names, state } = result;
  const control = controlPlot(result, rodTrack(mesh, { cells: controlCells, nodes: controlNodes }));
  const whole = rodTrack(mesh, { cells: new Uint8Array(mesh.cellCount).fill(1), nodes: [] });
  const states = [line(names.state, whole, (node) => state[node])];
  if (target === null) return [control, panel("state", "State", whole, states)];

  const seen = rodTrack(mesh, { cells: targetCells, nodes: target.map((value) => (Number.isNaN(value) ? 0 : 1)) });
  states.push({ ...line("target", seen, (node) => target[node]), color: COLORS.target, dashed: true });
  const misfit = line(`${names.state} − target`, seen, (node) => state[node] - target[node]);
  return [control, panel("state", "State", whole, states), panel("misfit", "Misfit", seen, [misfit])];
}

/** A bound is known only where it binds. If it is level there, it is drawn right across. */
function controlPlot({ names, control, activeSet }: Result, track: Track): PlotPanel {
  const drawn = panel("control", "Control", track, [line(names.control, track, (node) => control[node])]);
  const { plot } = drawn;
  plot.limits = [];
  for (const [side, sign] of [
    ["lower", -1],
    ["upper", 1],
  ] as const) {
    const bound = line(`on the ${side} bound`, track, (node) => (activeSet[node] === sign ? control[node] : NaN));
    if (bound.y.every(Number.isNaN)) continue;
    const range = rangeOf(bound.y);
    plot.series.push({ ...bound, color: COLORS[side] });
    const isLevel = isConstant(range) && bound.y.filter(Number.isFinite).length > 1;
    if (isLevel) plot.limits.push({ at: range.least, label: `${side} bound` });
  }
  return drawn;
}

function line(label: string, track: Track, valueAt: (node: number) => number): Series & { y: Float64Array } {
  return { label, color: COLORS.field, x: track.x, y: along(track, valueAt) };
}

function panel(key: string, title: string, { axis, marks }: Track, series: Series[]): PlotPanel {
  const [{ label: symbol, y }] = series;
  const description = `${title} ${symbol} against ${axis.label}`;
  const plot: Plot = { description, x: axis, y: { label: "", scale: "linear" }, series, marks };
  return { key: `${key}-plot`, title, symbol, range: rangeText(rangeOf(y)), plot };
}
