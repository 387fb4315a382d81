// The fields that are best seen as lines: all those of a rod, and a control on the boundary of a plane domain.
import type { Result, ResultDetails } from "../../runtime/result.js";
import {
  activeFrames,
  contactOf,
  controlFrames,
  frameAt,
  lastInstant,
  MOST_CONTROLS,
  stateFrames,
} from "../instants.js";
import { rangeText } from "../picture/captions.js";
import { controlKey } from "../picture/layers.js";
import { isConstant, rangeOf } from "../picture/range.js";
import type { Plot, PlotPanel, Series } from "./plot.js";
import { along, boundaryTrack, rodTrack, type Track } from "./tracks.js";

export interface FieldPlot extends PlotPanel {
  /** The plot at any instant, always on the same axes; null if it does not change. */
  at: ((instant: number) => Plot) | null;
}

type Line = Series & { y: Float64Array };
type Drawing = (instant: number) => Pick<Plot, "limits"> & { series: Line[] };

const COLORS = { field: 0, target: 1, lower: 2, upper: 3, contact: 3 };

/** The result must have been solved with `fields: "all"`. */
export function fieldPlots(result: Result): FieldPlot[] {
  const { mesh, details } = result;
  if (details === null || mesh.dimension === 3) return [];
  const controls = controlFrames(result)
    .slice(0, MOST_CONTROLS)
    .flatMap(({ name, frames }, index) => {
      const part = details.controlParts[index];
      if (mesh.dimension === 2 && part.cells !== null) return [];
      const track = mesh.dimension === 1 ? rodTrack(mesh, part) : boundaryTrack(mesh, part.nodes);
      const sets = index === 0 ? activeFrames(result) : [new Int8Array(mesh.nodes)];
      const draw: Drawing = (instant) => controlLines(name, track, frames[instant], frameAt(sets, instant));
      return [panel(controlKey(index), "Control", track, frames.length, draw)];
    });
  return mesh.dimension === 1 ? [...controls, ...statePlots(result, details)] : controls;
}

function statePlots(result: Result, { target, frames, targetCells }: ResultDetails): FieldPlot[] {
  const { mesh, names } = result;
  const [states, targets, contact] = [stateFrames(result), frames.target, contactOf(result)];
  const count = lastInstant(result) + 1;
  const whole = rodTrack(mesh, { cells: new Uint8Array(mesh.cellCount).fill(1), nodes: [] });
  const observed = target?.map((value) => (Number.isNaN(value) ? 0 : 1));
  const seen = observed ? rodTrack(mesh, { cells: targetCells, nodes: observed }) : whole;
  const statePlot = panel("state", "State", whole, count, (instant) => {
    const state = states[instant];
    const series = [line(names.state, whole, (node) => state[node])];
    if (targets) series.push({ ...line("target", seen, (node) => targets[instant][node], "target"), dashed: true });
    const touches = contact?.at(instant);
    if (contact) series.push(line(contact.label, whole, (node) => (touches?.[node] ? state[node] : NaN), "contact"));
    return { series };
  });
  if (!targets) return [statePlot];
  const misfit: Drawing = (instant) => ({
    series: [line(`${names.state} − target`, seen, (node) => states[instant][node] - targets[instant][node])],
  });
  return [statePlot, panel("misfit", "Misfit", seen, count, misfit)];
}

/** A bound is known only where it binds. If it is level there, it is drawn right across. */
function controlLines(name: string, track: Track, control: Float64Array, activeSet: Int8Array): ReturnType<Drawing> {
  const series = [line(name, track, (node) => control[node])];
  const limits = [];
  for (const [side, sign] of [
    ["lower", -1],
    ["upper", 1],
  ] as const) {
    const bound = line(`on the ${side} bound`, track, (node) => (activeSet[node] === sign ? control[node] : NaN), side);
    if (bound.y.every(Number.isNaN)) continue;
    const range = rangeOf(bound.y);
    series.push(bound);
    const isLevel = isConstant(range) && bound.y.filter(Number.isFinite).length > 1;
    if (isLevel) limits.push({ at: range.least, label: `${side} bound` });
  }
  return { series, limits };
}

function line(
  label: string,
  track: Track,
  valueAt: (node: number) => number,
  role: keyof typeof COLORS = "field",
): Line {
  return { label, color: COLORS[role], x: track.x, y: along(track, valueAt) };
}

function panel(key: string, title: string, { axis, marks }: Track, instants: number, draw: Drawing): FieldPlot {
  const [own, all]: number[][] = [[], []];
  for (let instant = 0; instant < instants; instant++) {
    draw(instant).series.forEach(({ y }, k) => {
      const { least, greatest } = rangeOf(y);
      if (y.some(Number.isFinite)) for (const ends of k === 0 ? [own, all] : [all]) ends.push(least, greatest);
    });
  }
  const { least, greatest } = rangeOf(all);
  const symbol = draw(0).series[0].label;
  const at = (instant: number): Plot => ({
    description: `${title} ${symbol} against ${axis.label}`,
    x: axis,
    y: { label: "", scale: "linear", reach: [least, greatest] },
    marks,
    ...draw(instant),
  });
  const range = rangeText(rangeOf(own));
  return { key: `${key}-plot`, title, symbol, range, plot: at(instants - 1), at: instants > 1 ? at : null };
}
